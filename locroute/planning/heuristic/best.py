"""The outline of `best`: the paper's plan, a first plan within the limits, and the search."""

from contextlib import suppress
from typing import NamedTuple

from locroute.core import Budget, Infeasible, Instance, Trace
from locroute.core.claims import Claim
from locroute.planning.heuristic.first_plan import insist, start_search
from locroute.planning.heuristic.proof import improve_and_bound, prove
from locroute.planning.heuristic.search import MOVES_A_SECOND, planned_moves
from locroute.planning.optimal.limits import quick_to_prove
from locroute.planning.paper.tree_split import route_by_two_relaxations
from locroute.planning.problem import PlanningProblem
from locroute.routing.problem import Solution

# Shares of the time that is left.
PAPER_SHARE = 0.15
UNSPLIT_SHARE = 0.5


class Found(NamedTuple):
    plan: Solution
    bound: float | None
    claim: Claim
    trace: Trace


def search_for_a_plan(
    instance: Instance, problem: PlanningProblem, seed: int, with_bound: bool, budget: Budget
) -> Found:
    unsplit = _unsplit_plan(instance, problem, seed, budget.share(UNSPLIT_SHARE))
    paper, claim = route_by_two_relaxations(problem, budget.share(PAPER_SHARE))
    plans, search = start_search(instance, problem, paper.solution, seed, budget, unsplit)
    bound = 0.0 if with_bound else None
    if with_bound and quick_to_prove(problem):
        bound = prove(instance, plans, search, budget)
    insist(instance, problem, search, budget)
    bound = improve_and_bound(plans, search, bound, budget)
    trace = paper.trace + plans.trace if problem.allows(paper.solution) else plans.trace
    return Found(plans.plan, bound, claim, trace)


def _unsplit_plan(
    instance: Instance, problem: PlanningProblem, seed: int, budget: Budget
) -> Solution | None:
    """What the same run finds if no demand may be split, where there is time for both runs.

    That plan is allowed with splits too, so allowing them never makes the answer dearer.
    """
    whole = problem.unsplit
    if not whole or planned_moves(len(problem.customers)) > MOVES_A_SECOND * budget.remaining:
        return None
    with suppress(Infeasible):
        quiet = budget.share(quiet=True)
        return search_for_a_plan(instance, whole, seed, quick_to_prove(whole), quiet).plan
    return None
