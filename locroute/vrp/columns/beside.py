"""Column generation for `best`: whether it is tried, how much work it gets, and when.

It first runs beside the search, from the search's first solution, so that neither waits for the
other and the threads do not change the result. Then it learns the search's answer, and goes on if
that leaves a gap that it can hope to close.

The search ends once its own answer meets the bound. No later move could replace that answer, so it
does not matter how soon the bound is known. It does not end for the tree's answer, which may be
another of the same cost: the threads would then decide between the two.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from locroute.core import Budget
from locroute.core.claims import proves
from locroute.core.run.threads import beside
from locroute.vrp.bounds.strongest import lower_bound
from locroute.vrp.columns.labels import MAX_CUSTOMERS
from locroute.vrp.columns.tree import STEP, Tree
from locroute.vrp.exact.sizes import MAX_GENERATING_SITES, quick_to_prove
from locroute.vrp.incumbent import BestSolution
from locroute.vrp.model import Model
from locroute.vrp.solution import Solution

LONGEST_TRIPS = 40  # Their mean number of stops. Beyond, there are too many labels.
USUAL_CUSTOMERS = 60  # So many, each a site and on trips of ten stops, get a second of work.
LEAST_WORK = 0.15
DAY_FACTOR = 2.5  # A day's labels follow more resources.
NEEDED_PORTION = 0.5  # Of that work. With less time, the other bounds do better.
PORTION = 0.45  # Of the time at most, if no thread is spare.
BRIEF_PORTION = 0.4  # Of the bound's time at most, for a quick one of the others first.
MISLEADING = 0.3  # A first solution that the search beats by so much has set the scales wrong.
LEAST_SECONDS = 0.5  # So a quick first answer waits for no further kernel to compile.
CLOSING_PORTION = 0.5  # Of the work, for going on,
CLOSABLE_GAP = 1.5  # if the gap is at most so many times the cost for each customer.


class Bound(NamedTuple):
    value: float
    is_by_columns: bool = False


def work_for(model: Model, solution: Solution, budget: Budget) -> float:
    """In seconds of a usual machine; 0 if column generation does not suit the model or the time."""
    customers = len(model.customers)
    if model.split or customers > MAX_CUSTOMERS or len(model.sites) > MAX_GENERATING_SITES:
        return 0.0
    if quick_to_prove(model) or not (solution.tours and 0 < solution.cost < math.inf):
        return 0.0
    stops_a_trip = customers / len(solution.tours)
    if stops_a_trip > LONGEST_TRIPS:
        return 0.0
    bases = len(model.sites) * (len(model.day.types) if model.day else 1)
    work = (customers / USUAL_CUSTOMERS) ** 2.5 * (bases / customers) ** 0.25
    work = max(LEAST_WORK, work * float(np.clip(stops_a_trip / 10, 1, 3)))
    work *= DAY_FACTOR if model.day else 1
    seconds = budget.remaining * (1 if budget.threads > 1 else PORTION)
    if seconds < max(LEAST_SECONDS, NEEDED_PORTION * work):
        budget.cut()
        return 0.0
    return work


def search_and_generate(
    best: BestSolution, search: Callable[[Budget], object], work: float, budget: Budget
) -> Bound:
    """The `search` improves `best`. So does the tree, if it finds a cheaper solution."""
    model = best.model
    first = best.found
    tree = Tree(model, first, budget)
    proved = 0.0

    def latest() -> Solution | None:
        """Only a run that the clock has cut anyway may depend on how far the search has come."""
        return None if budget.stopped() == "converged" else best.solution

    def is_proved() -> bool:
        """A search that the clock has cut goes on to the time limit, as its answer may vary."""
        return proves(proved, best.cost, model.resolution) and budget.stopped() == "converged"

    def bounding(turn: Budget) -> float:
        """Returns the best of the other bounds."""
        nonlocal proved
        known = lower_bound(model, first, turn.portion(BRIEF_PORTION))
        if tree.grow(work, turn, latest) < known and not model.day:
            known = max(known, lower_bound(model, first, turn, math.inf))
        proved = max(known, tree.bound)
        return known

    with beside(bounding, budget, PORTION) as awaited, best.final_once_proved():
        search(budget.until(is_proved))
        known = awaited()

    tree.consider(best.found)
    if tree.cost < first.cost * MISLEADING and not budget.expired():
        known = max(known, tree.bound)
        tree = Tree(model, tree.solution, budget)
        tree.grow(work, budget)
    elif tree.cost - tree.bound <= CLOSABLE_GAP * tree.unit:
        tree.grow(CLOSING_PORTION * work, budget)
    if tree.solution:
        best.consider(tree.solution, STEP)
    return Bound(max(known, tree.bound), tree.bound >= known)
