"""The outline of `best`: the paper's plan, a first plan within the limits, and the search."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from locroute.core import Budget, Infeasible, Instance, Trace
from locroute.core.claims import Claim, proves
from locroute.core.run.threads import beside
from locroute.planning.heuristic.decomposition import improve
from locroute.planning.heuristic.first_plan import give_up, search_until_feasible, start_search
from locroute.planning.heuristic.search import PARAMS, PlanSearch, wanted_moves
from locroute.planning.paper.tree_split import route_by_two_relaxations
from locroute.planning.problem import PlanningProblem
from locroute.vrp.bounds.strongest import q_route_effort, quick_bound, slow_bound, without_day
from locroute.vrp.columns.beside import Bound, search_and_generate, work_for
from locroute.vrp.construct.tree_splitting import TreeSplit
from locroute.vrp.exact.sizes import quick_to_prove
from locroute.vrp.incumbent import BestSolution
from locroute.vrp.optimum import prove_optimum
from locroute.vrp.solution import Solution

# Portions of the time that is left.
UNSPLIT_PORTION = 0.5
PAPER_PORTION = 0.15
SEARCH_PORTION = 0.3  # Also of the moves. Its plan stands if the exact solver is cut short.
QUICKLY_SEARCHED = 12  # Customers. With more, the exact solver finds the last savings sooner.
QUICK_PORTION = 0.1
SLOW_PORTION = 0.12  # Only if no thread is spare.
WINDOWS_FACTOR = 0.4  # Of those two. A bound that ignores windows gains little from more time.


class Found(NamedTuple):
    plan: Solution
    bound: Bound | None
    claim: Claim
    trace: Trace
    papers_plan: Solution


def search_for_a_plan(
    instance: Instance,
    problem: PlanningProblem,
    seed: int,
    with_bound: bool,
    budget: Budget,
    today: Solution | None = None,
) -> Found:
    unsplit = _unsplit_plan(instance, problem, seed, budget.portion(UNSPLIT_PORTION))
    paper, claim = route_by_two_relaxations(problem, budget.portion(PAPER_PORTION))
    best, search = start_search(instance, problem, paper.solution, seed, budget, unsplit, today)
    known = 0.0
    if with_bound and quick_to_prove(problem):
        known = search_and_prove(instance, best, search, budget)
    search_until_feasible(instance, problem, search, budget)
    bound = None
    if with_bound:
        bound = _improve_and_bound(best, search, known, budget)
    elif search:
        improve(search, budget)
    return Found(best.found, bound, claim, whole_trace(paper, best), paper.solution)


def whole_trace(paper: TreeSplit, best: BestSolution) -> Trace:
    """The paper's steps come first if the search has started from its plan."""
    is_the_start = not best.model.day and best.model.allows(paper.solution)
    return paper.trace + best.trace if is_the_start else best.trace


def search_and_prove(
    instance: Instance, best: BestSolution, search: PlanSearch | None, budget: Budget
) -> float:
    """Hand the optimum to `best`, and return a lower bound. Or raise `Infeasible`."""
    if search:
        share = min(SEARCH_PORTION, (QUICKLY_SEARCHED / len(best.model.customers)) ** 2)
        search.improve(budget.portion(SEARCH_PORTION), share)
    bound = prove_optimum(best, budget)
    if bound == math.inf and search and not best.solution:
        give_up(instance, search, budget, proved=True)
    return bound if bound < math.inf else 0.0


def _improve_and_bound(
    best: BestSolution, search: PlanSearch | None, bound: float, budget: Budget
) -> Bound:
    """Search on from a first plan, and raise the bound meanwhile."""
    model, plan = without_day(best.model, best.found)
    if proves(bound, best.cost, model.resolution):
        return Bound(bound)
    if search and (work := work_for(best.model, best.found, budget)):
        return search_and_generate(best, partial(improve, search), work, budget)
    factor = WINDOWS_FACTOR if best.model.day and best.model.day.has_windows else 1.0
    quick = factor * QUICK_PORTION
    slow = factor * SLOW_PORTION
    its_time = budget.portion(slow if budget.threads == 1 else 1 - quick)
    effort = q_route_effort(model, plan, its_time, math.inf)
    bound = max(bound, quick_bound(model, plan, effort, budget.portion(quick)))
    if proves(bound, best.cost, model.resolution):
        return Bound(bound)
    with beside(partial(slow_bound, model, plan, effort, bound), budget, slow) as awaited:
        if search:
            improve(search, budget)
        return Bound(awaited())


def _unsplit_plan(
    instance: Instance, problem: PlanningProblem, seed: int, budget: Budget
) -> Solution | None:
    """What the same run finds if no demand may be split, where there is time for both runs.

    That plan is allowed with splits too, so allowing them never makes the answer dearer.
    """
    whole = problem.unsplit
    if not whole or problem.day:  # There, only what no vehicle holds is split.
        return None
    if wanted_moves(len(problem.customers)) > PARAMS.moves_a_second * budget.remaining:
        return None
    with suppress(Infeasible):
        quiet = budget.portion(quiet=True)
        return search_for_a_plan(instance, whole, seed, quick_to_prove(whole), quiet).plan
    return None
