"""From the paper's trips to short ones."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from locroute.core import Budget
from locroute.core.claims import proves
from locroute.core.incumbent import Incumbent
from locroute.core.threads import beside, side_by_side
from locroute.median.paper.local_search import local_search
from locroute.routing.bounds.strongest import lower_bound
from locroute.routing.heuristic.regions import cool_in_regions, most_regions
from locroute.routing.heuristic.sisr.cooling import Annealing, draft_of, tours_of
from locroute.routing.heuristic.sisr.neighbours import Stops, stops_of, worth_splitting
from locroute.routing.optimal.limits import quick_to_prove
from locroute.routing.paper.tree_splitting import Split, split_tree
from locroute.routing.problem import RoutingProblem, Solution
from locroute.routing.steps import Improved

# Temperatures, in units of the customers' spacing. Nearly all is gained above COOL.
HOT, WARM, COOL, FROZEN = 1.0, 0.5, 0.1, 0.01
MOVES_A_SECOND = 600_000  # At best. It decides only how to divide a time that is too short.
MAX_STARTS = 8
MOVES_A_STOP_A_START = 1_000  # One more start for each so many moves a stop.
RIVAL_RHOS = (0.0, 0.5, 0.15, 1.0)  # As fractions of Q; the paper's is a half.
LEAST_MOVES, MOVES_A_PAIR = 2_000, 40  # A run makes this many, and so many times stops².
DIRECTED_EFFORT = 6  # With directions, good trips lie further apart, and half the moves are quick.
LEAST_HEAT, MOVES_TO_RECOVER = 0.15, 100  # A stop needs so many moves to recover from HOT.
BOUND_SHARE = 0.25  # Of the time, if the bound has no thread of its own.
MULTI_START_SHARE = 0.4  # Of the moves and of the time.
SWAP_SHARE = 0.3  # Of a start's time, for finding its depots.
ANNEALING_SHARE, COOL_DOWN_MOVES = 0.85, 6  # The cool-down has the rest, and a sixth as many moves.
MOST_ROUNDS, MOVES_A_ROUND = 16, 30  # In regions: a round makes at least so many moves a stop.
TRACE_STOPS = 100_000  # About so many stops in all are recorded while cooling.
TRACE_STEPS = 8  # For one cooling.
TOLERANCE, WORTH_REPORTING = 1e-12, 1e-4  # Savings, as fractions of the cost.
REARRANGE = "Rearrange the trips"


def improve_and_bound(
    problem: RoutingProblem, paper: Split, with_bound: bool, seed: int, budget: Budget
) -> tuple[Incumbent[Solution], float | None]:
    """Shorten the paper's trips, and seek a lower bound meanwhile."""
    if not with_bound:
        return improve(problem, paper.solution, None, seed, budget), None
    # A handful of customers will be proved optimal anyway.
    bounding = partial(
        lower_bound, problem, paper.solution, work=0 if quick_to_prove(problem) else math.inf
    )
    if proves(
        max(paper.flow, paper.tree), paper.solution.cost, problem.resolution
    ):  # It may leave nothing to search.
        least = bounding(budget.share(BOUND_SHARE))
        return improve(problem, paper.solution, least, seed, budget), least
    with beside(bounding, budget, BOUND_SHARE) as awaited:
        return improve(problem, paper.solution, None, seed, budget), awaited()


def improve(
    problem: RoutingProblem, solution: Solution, bound: float | None, seed: int, budget: Budget
) -> Incumbent[Solution]:
    """A solution that is no longer than this one, and the steps that led to it."""
    best = Incumbent(solution, solution.cost, budget, problem.resolution, TOLERANCE)
    if proves(bound, solution.cost, problem.resolution) or not (stops := stops_of(problem, budget)):
        return best

    count = len(stops.points)
    moves = LEAST_MOVES + MOVES_A_PAIR * count**2
    if problem.travel is not problem.metric:
        moves *= DIRECTED_EFFORT
    if hurried := moves > MOVES_A_SECOND * budget.remaining:
        budget.cut()
    moves_a_stop = min(moves, MOVES_A_SECOND * budget.remaining) / count
    starts = min(MAX_STARTS, int(moves_a_stop / MOVES_A_STOP_A_START))
    # With few moves for each stop, there would be no time to recover from the heat.
    heat = HOT * min(1.0, LEAST_HEAT + moves_a_stop / MOVES_TO_RECOVER)
    if starts > 1:
        share = MULTI_START_SHARE
        multi_start(problem, stops, best, starts, int(share * moves), seed, budget.share(share))
        heat, moves = WARM, int((1 - share) * moves)
    if worth_splitting(problem):
        stops = stops_of(problem, budget, in_pieces=True) or stops

    draft, cool = draft_of(problem, stops, best.solution), min(COOL, heat / 4)
    run = Annealing(problem, stops, draft, seed)
    # The regions depend on the threads, so only a run that the clock has cut anyway has any.
    rounds = int(min(MOST_ROUNDS, moves_a_stop / MOVES_A_ROUND)) * hurried
    if rounds > 2 and min(budget.threads, most_regions(run, draft)) > 1:
        heats = np.interp(
            np.linspace(0, 1, rounds + 1), [0, ANNEALING_SHARE, 1], np.log([heat, cool, FROZEN])
        )
        for found in cool_in_regions(run, draft, moves, np.exp(heats), seed, budget):
            if best.is_beaten_by(found.cost):
                _offer(best, problem.solution(found.depots, tours_of(stops, found)), REARRANGE)
            if len(best.trace) > max(2, TRACE_STOPS / count):
                del best.trace[-2]
        return best
    cooling = run.cool(moves, heat, cool, budget.share(ANNEALING_SHARE))
    _follow(best, REARRANGE, run, cooling, budget)
    _follow(
        best,
        "Polish the trips",
        run,
        run.cool(moves // COOL_DOWN_MOVES, cool, FROZEN, budget),
        budget,
    )
    return best


def multi_start(
    problem: RoutingProblem,
    stops: Stops,
    best: Incumbent[Solution],
    starts: int,
    moves: int,
    seed: int,
    budget: Budget,
) -> None:
    """Anneal briefly from several sets of depots: annealing seldom moves one to another region."""
    first = best.solution

    def attempt(number: int, turn: Budget) -> Incumbent[Solution]:
        own = Incumbent(first, first.cost, budget, problem.resolution, TOLERANCE)
        start = first
        own_seed = seed * 100 + number
        if turn.expired():
            return own
        if number and not problem.depots_are_given:
            rho = problem.capacity * RIVAL_RHOS[(number - 1) % len(RIVAL_RHOS)]
            rival = problem.median_forest.reweighted(problem.demand, rho)
            depots = local_search(rival, turn.share(SWAP_SHARE, quiet=True), seed=own_seed).centres
            start = split_tree(problem, depots).solution
        run = Annealing(problem, stops, draft_of(problem, stops, start), own_seed)
        how = "Try again from other depots" if start is not first else REARRANGE
        cooling = run.cool(moves // starts, HOT, COOL, turn)
        _follow(own, how, run, cooling, budget, looks=1 if number else 3)
        return own

    for found in side_by_side([partial(attempt, number) for number in range(starts)], budget):
        if best.is_beaten_by(found.cost):
            steps = [step for step in found.trace if isinstance(step, Improved)]
            best.trace += [step for step in steps if best.is_beaten_by(step.cost)]
            best.solution, best.cost = found.solution, found.cost


def _follow(
    best: Incumbent[Solution],
    how: str,
    run: Annealing,
    cooling: Iterator[float],
    budget: Budget,
    looks: int = TRACE_STEPS,
) -> None:
    """Go through a cooling, and take its best solution at a few moments and at the end."""
    looks, taken = min(looks, TRACE_STOPS // len(run.stops.points) // 2), 1
    reported = min(best.cost, run.problem.no_route)
    for fraction in itertools.chain(cooling, [np.inf]):
        due = fraction == np.inf or fraction * looks >= taken
        taken += due
        if due and best.is_beaten_by(run.best):
            _offer(best, run.solution(), how)
        if run.best < reported * (1 - WORTH_REPORTING):
            reported = run.best
            budget.report(how, run.best, sites=run.search.best_depots)
        else:
            budget.report(how)


def _offer(best: Incumbent[Solution], solution: Solution, how: str) -> None:
    step = Improved.to(how, solution)
    best.offer(solution, cost=solution.cost, sites=solution.depots, step=step, phase=how)
