"""The search for a plan: many sets of depots with little effort each, then few with much.

This is the scheme of Arnold and Sörensen's progressive filtering. The estimate proposes sets, a
short annealing tries each, the best are changed a depot at a time, and the leaders run a race.
"""

import itertools
import math
from functools import partial

import numpy as np

from locroute.core import Budget, Ints
from locroute.core.threads import side_by_side
from locroute.planning.heuristic.annealing import Candidate, PlanAnnealing
from locroute.planning.heuristic.depot_sets import DepotSet, DepotSets
from locroute.planning.heuristic.drafts import Drafts, may_share_trips, recut
from locroute.planning.heuristic.estimate import Estimate
from locroute.planning.heuristic.homes import Homes
from locroute.planning.heuristic.plans import Plans
from locroute.planning.heuristic.proposals import Proposals
from locroute.planning.problem import PlanningProblem
from locroute.routing.heuristic.sisr.cooling import Draft, draft_of, tours_of
from locroute.routing.heuristic.sisr.neighbours import Stops
from locroute.routing.problem import Solution

# Temperatures, in units of the customers' spacing.
HOT, WARM, COOL, FROZEN = 1.0, 0.5, 0.1, 0.01
LEAST_MOVES, MOVES_A_TRIPLE = 20_000, 12  # A run makes this many, and so many times stops³.
MOVES_A_SECOND = 500_000  # At best. It decides only how to divide a time that is too short.
LEAST_HEAT, MOVES_TO_RECOVER = 0.15, 100  # A stop needs so many moves to recover from HOT.

# The phases' shares of the moves and the time that are left.
ESTIMATE_SHARE, FIRST_TRIALS_SHARE, TRIALS_SHARE, RACE_SHARE = 0.12, 0.12, 0.3, 0.45
ALONE_SHARE = 0.25  # The estimate's share, where no trials will follow it.
MENDING_SHARE, RESTART_SHARE, FINER_SHARE, ANNEALING_SHARE = 0.35, 0.65, 0.5, 0.88

RADIALS = (1.0, 0.5, 0.25)  # The estimates' weights on the way out and back.
MOVES_A_GUESS = 50  # Judging a set by the estimate takes as long as about so many moves.
TRIAL_MOVES, LEAST_MOVES_FOR_TRIALS = 40, 1_500  # Both for each stop.
TRIAL_OVERHEAD = 600  # Setting a trial up takes as long as about so many moves.
PARENTS, GUESSES_A_TRIAL, MAX_IDLE_ROUNDS = 6, 12, 20
MAX_RUNNERS, RUNNER_MOVES = 16, 300  # A runner's first round has at least so many moves a stop.
MAX_RESTARTS, RESTART_MOVES, RESTART_HEATS = 12, 2_500, (3 * HOT, HOT)


def planned_moves(stops: int) -> int:
    """How many moves a run makes if it has the time."""
    return LEAST_MOVES + MOVES_A_TRIPLE * stops**3


class PlanSearch:
    """Keeps the cheapest candidate for each set of depots, and offers good ones to `best`."""

    def __init__(self, problem: PlanningProblem, stops: Stops, best: Plans, seed: int) -> None:
        self.problem, self.stops, self.best = problem, stops, best
        self.sets, self.tried = DepotSets(problem, seed), dict[DepotSet, Candidate]()
        self.estimates = [Estimate(problem, stops.spacing, radial) for radial in RADIALS]
        self.drafts = Drafts(problem, stops, Homes(problem, stops, self.estimates[0]))
        self._proposed: list[DepotSet] = []
        self._seen: set[DepotSet] = set()  # Also those from which a trial moved a depot on.

    def first_plan(self, start: Ints, budget: Budget) -> None:
        """Choose depots by the estimate, perhaps from `start`, and try to make their trips fit."""
        proposals = Proposals(self.problem, self.sets, self.drafts.homes)
        needed, estimates = proposals.to_reach_all(start, budget), self.estimates
        if len(needed) > self.problem.fewest_to_hold_all:
            # Reach decides, not capacity. Far customers then share long trips, so weigh them less.
            estimates[0], estimates[1] = estimates[1], estimates[0]
        moves, share = self._moves(budget), ESTIMATE_SHARE
        if not self._has_trials(moves):
            estimates, share = estimates[:1], ALONE_SHARE
        guesses = int(ESTIMATE_SHARE * moves / MOVES_A_GUESS)
        self._proposed = proposals.in_order(start, needed, estimates, guesses, budget.share(share))
        for at_any_price in (False, True):
            draft = self.drafts.new(self._proposed[0], at_any_price=at_any_price)
            if self._anneal(draft, 0, WARM, "Cut a first plan", budget).feasible:
                break

    def adopt(self, solution: Solution) -> None:
        """Take a solution from elsewhere. One with split demands must wait for `improve`'s end."""
        if not self.problem.split:
            draft = draft_of(self.problem, self.stops, solution)
            self._keep(Candidate(draft=draft, feasible=True), "Start")

    def improve(self, budget: Budget, effort: float = 1.0) -> None:
        problem, count = self.problem, len(self.stops.points)
        moves = int(effort * self._moves(budget))
        if self._has_trials(moves) and not problem.depots_are_given:
            for phase, share in (
                (self._try_proposals, FIRST_TRIALS_SHARE),
                (self._try_neighbours, TRIALS_SHARE),
                (self._race, RACE_SHARE),
            ):
                moves -= min(moves // 2, phase(int(share * moves), budget.share(share)))
        else:
            moves -= self._mend(int(MENDING_SHARE * moves), budget.share(MENDING_SHARE))
        restarts = self._restart(int(RESTART_SHARE * moves), budget.share(RESTART_SHARE))
        moves -= restarts
        heat = HOT if problem.depots_are_given and not restarts else WARM
        heat *= min(1.0, LEAST_HEAT + moves / count / MOVES_TO_RECOVER)
        share = 1 - FINER_SHARE if problem.split else 1.0
        self._finish(self.stops, self.leader().draft, int(share * moves), heat, budget.share(share))
        if problem.split and self.best.solution:
            cut = recut(problem, self.best.solution, budget, finer=may_share_trips(problem))
            if cut:
                self._finish(*cut, int(FINER_SHARE * moves), heat, budget)

    def improve_briefly(self, start: Solution, moves: int, budget: Budget) -> None:
        """The same phases in few moves, for one region of a larger plan."""
        self.best.consider(start, "Start")
        self.adopt(start)
        if not self.tried:
            draft = self.drafts.new(frozenset(start.depots.tolist()))
            self._anneal(draft, 0, WARM, "Cut a first plan", budget)
        if not self.problem.depots_are_given:
            self._try_neighbours(moves // 2, budget)
        self._anneal(self.leader().draft, moves // 3, WARM, "Anneal trips and depots", budget)

    def nearest_miss(self) -> Ints:
        return self.leader().draft.depots

    def _moves(self, budget: Budget) -> int:
        moves = planned_moves(len(self.stops.points))
        if moves > MOVES_A_SECOND * budget.remaining:
            budget.cut()
        return int(min(moves, MOVES_A_SECOND * budget.remaining))

    def _has_trials(self, moves: int) -> bool:
        return moves >= LEAST_MOVES_FOR_TRIALS * len(self.stops.points)

    def leader(self) -> Candidate:
        return min(self.tried.values(), key=lambda tried: (not tried.feasible, tried.cost))

    def _try_proposals(self, moves: int, budget: Budget) -> int:
        count, how = len(self.stops.points), "Try promising depots"
        spent = moves // 5
        self._anneal(self.leader().draft, spent, HOT, how, budget.share(1 / 5))
        for depots in self._proposed:
            if spent >= moves or budget.expired():
                break
            if depots not in self._seen:
                closest = min(self._leaders(PARENTS), key=lambda other: len(other ^ depots))
                spent += self._trial(closest, depots, how, budget) or count
        return spent

    def _try_neighbours(self, moves: int, budget: Budget) -> int:
        """Change one of the leading sets, in the way that looks best among a few."""
        spent, idle, random = 0, 0, self.sets.random
        while spent < moves and idle < MAX_IDLE_ROUNDS and not budget.expired():
            leaders = self._leaders(PARENTS)
            parent = leaders[int(len(leaders) * random.random() * random.random())]
            found = (self.sets.neighbour(parent) for _ in range(GUESSES_A_TRIAL))
            if not (untried := [other for other in found if other and other not in self._seen]):
                idle += 1
                continue
            estimate, idle = random.choice(self.estimates), 0
            base, least, chosen = estimate.guess(parent), math.inf, untried[0]
            for other in untried:
                if (cost := estimate.guess(other, base, least).cost) < least:
                    least, chosen = cost, other
            spent += MOVES_A_GUESS * len(untried)
            spent += self._trial(parent, chosen, "Open, close or move a depot", budget)
        return spent

    def _race(self, moves: int, budget: Budget) -> int:
        """Successive halving: anneal the leaders, drop the worse half, and double the effort."""
        affordable = moves // (3 * RUNNER_MOVES * len(self.stops.points))
        runners = self._leaders(min(MAX_RUNNERS, affordable))
        rounds = max(0, len(runners) - 1).bit_length()
        for done in range(rounds):
            effort, how = moves // rounds // len(runners), "Race the best sets of depots"
            pieces = [
                partial(self._annealed, self.tried[depots].draft, effort, WARM, self._seed(), None)
                for depots in runners
            ]
            finishers = side_by_side(pieces, budget.share(1 / (rounds - done)))
            ends = {
                frozenset(self._keep(end, how).draft.depots.tolist()): True for end in finishers
            }
            budget.report(how)
            ranked = sorted(ends, key=lambda depots: self.tried[depots].cost)
            runners = ranked[: (len(runners) + 1) // 2]
        return moves if rounds else 0

    def _mend(self, moves: int, budget: Budget) -> int:
        """A draft that breaks limits but is cheaper than the leader gets a chance to keep them."""
        cheapest = self.tried[self._leaders(1)[0]]
        if cheapest is self.leader():
            return 0
        self._anneal(cheapest.draft, moves, WARM, "Mend a cheaper plan", budget)
        return moves

    def _restart(self, moves: int, budget: Budget) -> int:
        """Melt the leader and cool it again. Trips between clusters need more heat to change."""
        count = min(MAX_RESTARTS, moves // (RESTART_MOVES * len(self.stops.points)))
        for number, heat in zip(range(count), itertools.cycle(RESTART_HEATS)):
            turn = budget.share(1 / (count - number))
            self._anneal(self.leader().draft, moves // count, heat, "Melt and cool again", turn)
        return moves if count else 0

    def _finish(self, stops: Stops, draft: Draft, moves: int, heat: float, budget: Budget) -> None:
        how, cool = "Anneal trips and depots", min(COOL, heat / 4)
        run = PlanAnnealing(self.problem, stops, draft, self._seed())
        for effort, hot, cold, share in (
            (ANNEALING_SHARE, heat, cool, ANNEALING_SHARE),
            (1 - ANNEALING_SHARE, cool, FROZEN, 0.95),
        ):
            for _ in run.cool(int(effort * moves), hot, cold, budget.share(share)):
                better = run.best < self.best.cost
                budget.report(how, run.best if better else None, sites=run.search.best_depots)
            run.repair(budget)
            self._offer(stops, run.candidate(), how)
            how = "Cool down"

    def _leaders(self, count: int) -> list[DepotSet]:
        return sorted(self.tried, key=lambda depots: self.tried[depots].cost)[:count]

    def _trial(self, parent: DepotSet, depots: DepotSet, how: str, budget: Budget) -> int:
        """Move the parent's trips to these depots and anneal what changes. Returns the effort."""
        draft, focus = self.drafts.moved(self.tried[parent].draft, depots)
        moves = TRIAL_MOVES * len(focus)
        self._anneal(draft, moves, WARM, how, budget, focus)
        self._seen.add(depots)
        return moves + TRIAL_OVERHEAD

    def _anneal(
        self,
        draft: Draft,
        moves: int,
        heat: float,
        how: str,
        budget: Budget,
        focus: Ints | None = None,
    ) -> Candidate:
        candidate = self._annealed(draft, moves, heat, self._seed(), focus, budget)
        budget.report(how)
        return self._keep(candidate, how)

    def _annealed(
        self, draft: Draft, moves: int, heat: float, seed: int, focus: Ints | None, budget: Budget
    ) -> Candidate:
        """It changes nothing in the search, so several can run at once."""
        run = PlanAnnealing(self.problem, self.stops, draft, seed, focus)
        for _ in run.cool(moves, heat, COOL / 2, budget):
            pass
        run.repair(budget)
        return run.candidate()

    def _seed(self) -> int:
        return self.sets.random.getrandbits(32)

    def _keep(self, candidate: Candidate, how: str) -> Candidate:
        draft = candidate.draft
        depots = frozenset(draft.depots.tolist())
        known = self.tried.get(depots)
        rank = not candidate.feasible, candidate.cost
        self._seen.add(depots)
        if not known or rank < (not known.feasible, known.cost):
            self.tried[depots] = candidate
        self._offer(self.stops, candidate, how)
        return candidate

    def _offer(self, stops: Stops, candidate: Candidate, how: str) -> None:
        """A draft's cost counts its idle depots, and its length even if distance is free."""
        draft, problem = candidate.draft, self.problem
        idle = problem.opening[np.setdiff1d(draft.depots, draft.homes)].sum()
        if candidate.feasible and (draft.cost - idle < self.best.cost or not problem.distance_cost):
            self.best.consider(problem.solution(draft.depots, tours_of(stops, draft)), how)
