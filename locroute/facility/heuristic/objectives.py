"""The outline of `best` and `exact`, for each objective."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from locroute.core import Budget, Ints
from locroute.facility.heuristic.aggregation import is_worth_aggregating, start_from_groups
from locroute.facility.heuristic.farthest import minimise_farthest
from locroute.facility.heuristic.linear import (
    PATIENT,
    climb,
    decide,
    find,
    prove,
    root_of,
)
from locroute.facility.heuristic.refusal import no_answer
from locroute.facility.heuristic.search import QUICK_MOVES, Search
from locroute.facility.incumbent import Best
from locroute.facility.problem import FacilityProblem
from locroute.facility.steps import How

_TIDYING = 0.1  # Of the time.


def minimise(search: Search, most_pairs: int, budget: Budget) -> None:
    """Go on from a first answer until it is proved optimal, or the work or the time is over."""
    problem = search.problem
    main = budget.portion(1 if problem.objective == "cost" else 1 - _TIDYING)
    if problem.objective == "farthest":
        minimise_farthest(search, most_pairs, main)
    else:
        _minimise_linear(search, most_pairs, main)
    if problem.objective != "cost" and not budget.expired():
        _tidy(search, budget)


def first_answer(search: Search, start: Ints, how: How, most_pairs: int, budget: Budget) -> None:
    """From the sites `start`, if there are any. Raises `Infeasible` unless it finds one."""
    best = search.best
    problem = search.problem
    if problem.objective in ("cost", "coverage"):
        if len(start):
            start = search.holding_all(start, len(start))
        elif is_worth_aggregating(problem) and not problem.is_pinned.all():
            start_from_groups(search, budget)
        elif not best.solution:
            start = search.first_sites(budget.portion(0.2))
        if len(start):
            search.offer(start, how, budget.portion(0.3))
    elif len(start):
        search.offer(problem.allowed_of(start), how, budget.portion(0.3))
    if best.solution:
        return
    start = problem.allowed_of(start)
    if found := find(problem, start, PATIENT, search.random, budget.portion(0.4)):
        best.offer(found, how)
        if problem.objective in ("cost", "coverage"):
            search.offer(found.sites, "swap", budget)
        return
    decision = decide(problem, most_pairs, search.random, budget.portion(0.7))
    if not (decision.solution and best.offer(decision.solution, how)):
        raise no_answer(problem, decision, _optimum, budget)


def _optimum(problem: FacilityProblem, budget: Budget) -> Best:
    """Of a looser problem, to say what would work."""
    search = Search(Best(problem, budget.portion(quiet=True)), np.random.default_rng(0))
    nowhere = np.empty(0, np.int64)
    if found := find(problem, nowhere, PATIENT, search.random, budget.portion(0.5)):
        search.best.offer(found, "first")
        minimise(search, most_pairs=20_000, budget=budget.portion(quiet=True))
    return search.best


def _minimise_linear(search: Search, most_pairs: int, budget: Budget) -> None:
    best = search.best
    assert best.solution
    is_counting = search.problem.objective == "fewest"
    if is_counting:
        _shrink(search, 1, budget.portion(0.3))
    elif not search.problem.is_capacitated:
        search.descend(best.solution.sites, "swap", budget.portion(0.3))
    if best.is_done:
        return
    root = root_of(search)
    wants_hints = not is_counting and search.known_multipliers is None
    climb(search, root, budget.portion(0.5), hints=wants_hints)
    if is_counting:
        _shrink(search, PATIENT, budget.portion(0.4))
    if not best.is_done:
        prove(search, root, most_pairs, budget)


def _shrink(search: Search, patience: int, budget: Budget) -> None:
    """Look for an answer with fewer sites, for as long as one is found."""
    best = search.best
    problem = search.problem
    fewest = max(problem.table.least, int(problem.is_pinned.sum()), math.ceil(best.bound))
    stride = len(problem.sites) if problem.is_capacitated else 1
    while stride and best.solution and best.cost > fewest and not budget.expired():
        stride = min(stride, math.ceil(0.75 * (best.cost - fewest)))
        fewer = replace(problem, k=round(best.cost) - stride)
        found = find(fewer, best.solution.sites, patience, search.random, budget.portion(0.5))
        if found and best.offer(found, "cover"):
            stride = max(stride, int(best.cost - fewest) // 10)
        else:
            stride //= 2


def _tidy(search: Search, budget: Budget) -> None:
    """Of the answers that are as good as the best, look for one that costs little money."""
    best = search.best
    problem = search.problem
    assert best.solution
    as_good: dict[str, dict[str, Any]] = {
        "farthest": {"reach": best.cost},
        "fewest": {"k": round(best.cost)},
        "coverage": {"far_allowance": best.cost},
    }
    priced = replace(problem, objective="cost", **as_good[problem.objective])
    quiet = budget.portion(quiet=True)
    cheap = Search(Best(priced, quiet), search.random)
    cheap.share_price = priced.top_share_price if priced.has_share else 0.0
    cheap.best.offer(best.solution, "tidy")
    cheap.offer(best.solution.sites, "tidy", quiet)
    cheap.descend(best.solution.sites, "tidy", quiet)
    if priced.needs_packing and cheap.best.solution:
        cheap.pack(cheap.best.solution, 3 * QUICK_MOVES, 0.5, "tidy", quiet)
    found = cheap.best.solution
    if found and len(cheap.best.trace) > 1 and found.value(problem) <= best.cost * (1 + 1e-12):
        best.solution = found
        best.cost = found.value(problem)
        best.trace.append(best.step(found, "tidy"))
