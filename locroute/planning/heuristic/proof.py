"""Handing the search's plan to the exact solvers, or to the lower bounds."""

import math
from functools import partial

from locroute.core import Budget, Infeasible, Instance
from locroute.core.claims import proves
from locroute.core.threads import beside
from locroute.planning.bounds.strongest import effort_of, quick_bound, slow_bound
from locroute.planning.heuristic.decomposition import improve
from locroute.planning.heuristic.plans import Plans
from locroute.planning.heuristic.search import PlanSearch
from locroute.planning.optimal.infeasibility import nothing_fits
from locroute.planning.optimal.split_delivery_mip import optimal_split_solution
from locroute.routing.optimal.subset_dp import optimal_solution

SEARCH_SHARE = 0.3  # Of the moves and the time. The search's plan stands if the proof is cut short.
QUICK_SHARE, SLOW_SHARE = 0.1, 0.12  # Of the time; the second only if no thread is spare.


def prove(instance: Instance, plans: Plans, search: PlanSearch | None, budget: Budget) -> float:
    """Offer the optimum to `plans`, and return a lower bound. Or raise `Infeasible`."""
    problem, found, least, how = plans.problem, None, 0.0, "Try every subset of the customers"
    if search:
        search.improve(budget.share(SEARCH_SHARE), SEARCH_SHARE)
    budget.report(how)
    try:
        if plans.cost and problem.split:
            found, least = optimal_split_solution(problem, plans.cost, budget)
        elif plans.cost and (found := optimal_solution(problem, budget)):
            least = found.cost
    except Infeasible:
        if search and not plans.solution:
            raise nothing_fits(instance, problem, search.nearest_miss(), proved=True) from None
    if found:
        plans.consider(found, how)
    return least


def improve_and_bound(
    plans: Plans, search: PlanSearch | None, least: float | None, budget: Budget
) -> float | None:
    """Search on from a first plan, and raise a bound meanwhile, unless it is None."""
    problem, plan = plans.problem, plans.plan
    if least is None:
        if search:
            improve(search, budget)
        return None
    if not proves(least, plan.cost, problem.resolution):
        its_time = budget.share(SLOW_SHARE if budget.threads == 1 else 1 - QUICK_SHARE)
        effort = effort_of(problem, plan, its_time, math.inf)
        least = max(least, quick_bound(problem, plan, effort, budget.share(QUICK_SHARE)))
    if proves(least, plan.cost, problem.resolution):
        return least
    with beside(partial(slow_bound, problem, plan, effort), budget, SLOW_SHARE) as awaited:
        if search:
            improve(search, budget)
        return max(least, awaited())
