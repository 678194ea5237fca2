"""The least farthest distance: bisect on it, first to find answers and then to rule them out."""

from dataclasses import replace

import numpy as np

from locroute.core import Budget, Floats
from locroute.core.limits import SLACK
from locroute.facility.heuristic.linear import PATIENT, climb, counting, decide, find, root_of
from locroute.facility.heuristic.search import Search
from locroute.facility.incumbent import BOUNDING, PROVING, Best
from locroute.facility.problem import FacilityProblem

_QUICK_PAIRS = 200_000  # On so few, the first bound that is tried is the optimum itself.
_FINEST = 1e-3  # The bisection for a bound ends at this fraction of the distance.


def minimise_farthest(search: Search, most_pairs: int, budget: Budget) -> None:
    problem = search.problem
    _bound_by_lone_client(search.best)
    _bisect_for_answers(search, budget.portion(0.4))
    # Without the capacities a bound is weaker, but far quicker.
    _bisect_for_bound(search, np.full(len(problem.sites), np.inf), budget.portion(0.5))
    if problem.is_capacitated:
        _bisect_for_bound(search, problem.capacity, budget.portion(0.5))
    _close_gap(search, most_pairs, budget)


def _bound_by_lone_client(best: Best) -> None:
    """Take the client whose nearest site is farthest. Priced above all sites, it alone shows it."""
    problem = best.problem
    nearest = problem.nearest_allowed
    client = problem.clients[nearest.argmax()]
    distance = float(nearest.max())
    best.raise_bound(distance, BOUNDING)
    price = len(problem.sites) + 1.0
    best.certificates.offer("too-few", distance, lambda ids: {"prices": {ids[client]: price}})


def _bisect_for_answers(search: Search, budget: Budget) -> None:
    """A hasty search at each distance, and then a patient one just below the best."""
    best = search.best
    low = best.bound
    while low < best.cost * (1 - SLACK) and not budget.expired():
        middle = (low + best.cost) / 2
        if not _shorten(search, middle, 1, budget):
            low = _next_after(search.problem, middle)
    while not best.proved and not budget.expired():
        if not _shorten(search, best.cost, PATIENT, budget):
            break


def _bisect_for_bound(search: Search, capacity: Floats, budget: Budget) -> None:
    """Rule out distances at which the Lagrangian bound needs more sites than may open."""
    best = search.best
    distances = search.problem.distances
    high = best.cost
    distance = high if distances.size < _QUICK_PAIRS else 0.9 * high
    while not best.proved and best.bound < high * (1 - _FINEST) and not budget.expired():
        shorter = _within(search, max(distance, best.bound))
        if not _refute(search, replace(shorter, capacity=capacity), budget.portion(0.5)):
            high = distances.max(where=shorter.is_allowed, initial=0.0)
        distance = (max(best.bound, 0.8 * high) + high) / 2


def _close_gap(search: Search, most_pairs: int, budget: Budget) -> None:
    """Decide exactly whether any answer is shorter than the best, until none is."""
    best = search.best
    while not best.proved and not budget.expired():
        budget.report(PROVING)
        shorter = _within(search, best.cost)
        decision = decide(shorter, most_pairs, search.random, budget)
        _take(best, decision, shorter.reach)
        if not decision.is_done:
            break
        while not best.proved:
            if not _shorten(search, best.cost, PATIENT, budget.portion(0.2)):
                break


def _within(search: Search, distance: float) -> FacilityProblem:
    """Its answers go no farther than this distance, and beat the best."""
    return replace(search.problem, reach=min(distance, search.best.cost * (1 - SLACK)))


def _next_after(problem: FacilityProblem, distance: float) -> float:
    is_longer = problem.distances > distance
    return float(problem.distances.min(where=is_longer, initial=np.inf))


def _shorten(search: Search, distance: float, patience: int, budget: Budget) -> bool:
    """Whether a better answer was found within this distance."""
    best = search.best
    assert best.solution
    found = find(_within(search, distance), best.solution.sites, patience, search.random, budget)
    return bool(found and best.offer(found, "cover"))


def _refute(search: Search, shorter: FacilityProblem, budget: Budget) -> bool:
    trial = counting(shorter, search.random, budget)
    climb(trial, root_of(trial), budget.portion(quiet=True), hints=False)
    _take(search.best, trial.best, shorter.reach)
    return trial.best.proved


def _take(best: Best, decision: Best, reach: float) -> None:
    """An answer within this reach, or a proof that there is none."""
    if decision.solution:
        best.offer(decision.solution, "branch")
    elif decision.proved:
        _take_refutation(best, decision, _next_after(best.problem, reach))


def _take_refutation(best: Best, decision: Best, distance: float) -> None:
    """No allowed set serves all from less than this distance."""
    best.raise_bound(distance, BOUNDING)
    if decision.certificates.value >= decision.cost:
        written = decision.certificates.written(best.problem.instance.ids) or {}
        numbers = {key: written[key] for key in written if key not in ("kind", "value")}
        best.certificates.offer("too-few", min(distance, best.cost), lambda _: numbers)
