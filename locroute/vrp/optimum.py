"""The optimum: over all subsets of a few customers, and by column generation beyond."""

import math
from collections.abc import Callable

from locroute.core import Budget
from locroute.vrp.columns.tree import STEP, Tree
from locroute.vrp.exact import proving
from locroute.vrp.exact.sizes import subsets_refusal
from locroute.vrp.incumbent import BestSolution

# Portions of the time that is left.
SEARCH_PORTION = 0.2
COLUMNS_PORTION = 0.95  # The rest is for the other bounds, in case this one gives none.


def prove_optimum(
    best: BestSolution,
    budget: Budget,
    *,
    search: Callable[[Budget], object] | None = None,
    takes_ties: bool = False,
) -> float:
    """Hand the optimum to `best`, and return a lower bound. They meet unless time ran out.

    A bound of ∞ proves that there is no solution. Only column generation ends sooner from a better
    solution, so only then does the `search` improve `best` first. With `takes_ties`, the answer
    over subsets becomes a step even if it saves nothing.
    """
    if subsets_refusal(best.model):
        if search:
            search(budget.portion(SEARCH_PORTION))
        return _prove_by_columns(best, budget)
    found, bound = proving.prove(best.model, best.cost, budget)
    if takes_ties:
        best.take(found or best.found, proving.STEP)
    elif found:
        best.consider(found, proving.STEP)
    return bound


def _prove_by_columns(best: BestSolution, budget: Budget) -> float:
    tree = Tree(best.model, best.solution if best.cost < math.inf else None, budget)
    bound = tree.grow(math.inf, budget.portion(COLUMNS_PORTION))
    if tree.solution:
        best.consider(tree.solution, STEP)
    return bound
