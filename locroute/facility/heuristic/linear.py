"""Search, bound and proof for the linear objectives, and the question whether any answer exists."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from locroute.core import Budget, Ints
from locroute.facility.allocation import Allocation
from locroute.facility.bounds.relaxation import pairs_of
from locroute.facility.bounds.volume import Ascent, first_multipliers, multipliers_of
from locroute.facility.heuristic.covering import cover
from locroute.facility.heuristic.regions import has_regions
from locroute.facility.heuristic.search import Search
from locroute.facility.incumbent import Best
from locroute.facility.optimal.branching import Tree, cutoff_of, take_bound
from locroute.facility.optimal.mip import is_a_cover, solve_program
from locroute.facility.problem import FacilityProblem

STEPS_A_HINT = 100
HINTS = 20
KICKS = 30
COVER_STEPS = 300
PATIENT = 10  # The `patience` of `find`, where an answer is worth a long search.
FIRST_PACKINGS = 3
PACKINGS = 30
FIRST_NODES = 50
SMALL_NODES = 200
NODES = 20_000
_KNOWN_STEP = 0.02
_SMALL_PROGRAM = 20_000  # Pairs. HiGHS closes a gap on so few sooner than more nodes would.
_TINY_PROGRAM = 1_000  # And on so few, once the others are ruled out, sooner than more packing.


def root_of(search: Search) -> Ascent:
    problem = search.problem
    pairs = pairs_of(problem)
    if search.known_multipliers is not None:
        return Ascent(problem, pairs, problem.root_case, search.known_multipliers, _KNOWN_STEP)
    known = search.best.solution or search.leader
    if search.leader and problem.is_pinned.all():  # No site is left to choose.
        duals = multipliers_of(problem, search.leader)
        return Ascent(problem, pairs, problem.root_case, duals, _KNOWN_STEP)
    sites = known.sites if known else problem.largest_set[: problem.table.least]
    return Ascent(problem, pairs, problem.root_case, first_multipliers(problem, pairs, sites))


def climb(search: Search, root: Ascent, budget: Budget, *, hints: bool = True) -> None:
    """Raise the bound of the whole problem, and now and then try the sites that it favours."""
    best = search.best
    take_bound(best, Ascent(root.problem, root.pairs, root.case, root.pairs.floor))
    take_bound(best, root)
    for turn in range(1, HINTS + 1):
        if best.is_done or root.has_converged or budget.expired():
            break
        before = root.value
        root.climb(STEPS_A_HINT, best.cost, cutoff_of(best), budget)
        take_bound(best, root)
        search.share_price = float(root.multipliers[-1])
        relaxed = root.relaxed()
        search.net = relaxed.net.copy()
        is_stalled = root.value - before < 0.01 * (best.cost - root.value) < math.inf
        if hints and not best.is_done and (is_stalled or turn.bit_count() == 1):
            search.follow_hint(root.openings, relaxed.tolls, budget.portion(0.2))
        if is_stalled:
            break


def prove(search: Search, root: Ascent, most_pairs: int, budget: Budget) -> None:
    """Branch on the sites, kick the best set, pack whole demands, and hand the rest to HiGHS.

    That gets no program with more than `most_pairs` of a client and a site.
    """
    best = search.best
    problem = search.problem
    tree = Tree(best, root, partial(search.try_sites, budget=budget))
    pairs = len(problem.sites) * len(problem.clients)
    if pairs <= most_pairs:
        tree.grow(FIRST_NODES, budget.portion(0.2))
    is_large = search.leader and has_regions(problem, search.leader.sites)
    search.kick(KICKS, budget.portion(0.85 if is_large else 0.5))
    search.repack(FIRST_PACKINGS, budget.portion(0.3))
    is_small = is_a_cover(problem) or pairs <= _SMALL_PROGRAM
    is_last = not is_small and not problem.needs_packing and pairs > most_pairs
    tree.grow(SMALL_NODES if is_small else NODES, budget.portion(1 if is_last else 0.5))
    if not solve_program(best, root, min(_TINY_PROGRAM, most_pairs), budget.portion(0.8)):
        search.repack(PACKINGS, budget.portion(0.6))
        solve_program(best, root, most_pairs, budget)
    search.repack(PACKINGS, budget)
    tree.grow(NODES, budget)


def find(
    problem: FacilityProblem,
    start: Ints,
    patience: int,
    random: np.random.Generator,
    budget: Budget,
) -> Allocation | None:
    """Any answer that keeps the limits. `patience` multiplies the work. None proves nothing."""
    if problem.table.least > problem.k or not problem.holds_all(problem.largest_set):
        return None
    sites = cover(problem, start, patience * COVER_STEPS, random, budget)
    if sites is None:
        return None
    quiet = budget.portion(quiet=True)
    guide = problem if problem.is_separable else problem.by_distance()
    search = Search(Best(guide, quiet, enough=math.inf), random)
    search.share_price = guide.top_share_price if guide.has_share else 0.0
    # Spare capacity makes whole demands easier to pack, so as many sites open as may.
    sites = search.holding_all(sites, len(problem.sites) if problem.is_capacitated else len(sites))
    search.offer(sites, "cover", quiet)
    if not search.best.is_done:
        search.descend(sites, "cover", quiet)
    search.kick(2 * patience, quiet)
    if search.leader and search.leader.fits(guide):
        search.repack(patience // 2, quiet)
    return search.best.solution


def counting(problem: FacilityProblem, random: np.random.Generator, budget: Budget) -> Search:
    """A search for the fewest sites under the other limits, to learn whether k are enough."""
    most = len(problem.largest_set)
    fewest = replace(problem, objective="fewest", k=len(problem.sites))
    return Search(Best(fewest, budget.portion(quiet=True), cutoff=most + 1, enough=most), random)


def decide(
    problem: FacilityProblem, most_pairs: int, random: np.random.Generator, budget: Budget
) -> Best:
    """It ends with an answer as its `solution`; or `proved` that there is none; or neither."""
    search = counting(problem, random, budget)
    quiet = budget.portion(quiet=True)
    root = root_of(search)
    climb(search, root, quiet, hints=False)
    if not search.best.is_done:
        prove(search, root, most_pairs, quiet)
    return search.best
