"""Simulated annealing of sites and cables together, under a budget."""

import math

import numpy as np

from locroute.cables.heuristic.flows import NONE, Flows, Prices, carried, flows_of, solution_of
from locroute.cables.heuristic.rerouting import Workspace
from locroute.cables.heuristic.ruin_recreate import anneal
from locroute.cables.problem import CableProblem
from locroute.cables.solution import Solution, flows_to_roots, shortest_path_forest
from locroute.cables.steps import Improved
from locroute.core import Budget, Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.claims import proves
from locroute.core.limits import SLACK
from locroute.core.metrics.networks import TreeMetric
from locroute.core.run.incumbent import Incumbent
from locroute.facility.ufl import most_pairs

_NEIGHBOURS = 14
_TARGETS = 4
# Work counts the points settled and the links changed. This much takes some milliseconds.
_BATCH = 100_000
# A run's work for each client: this much times the number of clients, within limits.
_WORK, _LEAST_WORK, _MOST_WORK = 300, 15_000, 100_000
_QUENCH_WORK = 3_000
# The first temperature of a full run, as a fraction of what a typical client pays to reach its
# neighbours, and how much colder any run ends.
_HOT, _COOLING = 1.0, 30
_RECORDED = 8  # The most steps of the trace for each run.

_QUENCH_COOLER = 20  # A quench starts so many times cooler.
_LEAST_BATCHES = 40
_FROZEN = 0.95  # From this share of a run on, only improvements are taken.
_HEAD_START = 0.25  # The clock must be this far ahead of the work to set the pace.


def can_search(problem: CableProblem) -> bool:
    """The search needs coordinates or a matrix, and that of a large tree takes too long."""
    return not isinstance(problem.metric, TreeMetric) or problem.metric.size**2 <= most_pairs(
        problem.metric
    )


class Search:
    """Coolings that each start from the incumbent."""

    def __init__(
        self, problem: CableProblem, solution: Solution, seed: int, budget: Budget
    ) -> None:
        self.problem = problem
        self.best = Incumbent(solution, solution.cost, budget, problem.resolution)
        self.random = np.random.default_rng(seed)
        self._speed = math.inf  # Work a second.
        budget.report("Improving", solution.cost, sites=solution.open)

    def consider(self, solution: Solution | None, how: str) -> None:
        if solution is not None:
            step = Improved(solution, how)
            self.best.take_if_cheaper(
                solution, cost=solution.cost, sites=solution.open, step=step, phase="Improving"
            )

    def quench(self, budget: Budget) -> None:
        """A short, cool run, which takes the easy gains."""
        self._cool(_QUENCH_WORK * len(self.problem.clients), _HOT / _QUENCH_COOLER, budget)

    def anneal(self, budget: Budget) -> None:
        """A full run. Heat needs time to wear off, so with little time it starts cooler."""
        clients = len(self.problem.clients)
        work = clients * min(max(_WORK * clients, _LEAST_WORK), _MOST_WORK)
        affordable = self._speed * budget.remaining / (clients * _LEAST_WORK)
        if affordable < 1 and not self.best.proved:
            budget.cut()
        self._cool(work, _HOT * min(1, affordable), budget)

    def _cool(self, work: int, heat: float, budget: Budget) -> None:
        """Cool from the incumbent over this much work, or faster if the time would not suffice."""
        problem = self.problem
        if self.best.proved or not can_search(problem) or budget.expired():
            return
        workspace, flows, hot = (
            self.workspace,
            self._flows(self.best.solution),
            heat * self._typical_cost(),
        )
        tally, batch = flows.tally[0], min(_BATCH, work // _LEAST_BATCHES)
        kept, least, recorded = None, self.best.cost, 0
        began, allowed, done, progress = budget.elapsed, max(budget.remaining, 1e-9), 0, 0.0
        while progress < 1 and not proves(self.best.bound, least, problem.resolution):
            temperature = hot / _COOLING**progress if progress < _FROZEN else 0.0
            seed = int(self.random.integers(2**31))
            anneal(
                flows,
                Prices.of(problem.tariff),
                workspace,
                problem.clients,
                problem.sites,
                temperature,
                batch,
                seed,
            )
            if tally["cost"] < least - min(SLACK * least, problem.resolution):
                kept, least = carried(flows), float(tally["cost"])
            done, spent = done + int(tally["work"]), max(budget.elapsed - began, 1e-9)
            self._speed = done / spent
            # The clock takes over only when it is well ahead, so that most runs can be repeated.
            late = 1.0 if budget.cancelled else (1 + _HEAD_START) * spent / allowed - _HEAD_START
            if late > done / work:
                budget.cut()
            progress = max(done / work, late)
            if kept and progress * _RECORDED >= recorded + 1:
                self.consider(solution_of(problem, *kept), "search")
                kept, recorded = None, int(progress * _RECORDED)
        if kept:
            self.consider(solution_of(problem, *kept), "search")

    @cached_property
    def workspace(self) -> Workspace:
        problem, everyone = self.problem, np.arange(self.problem.metric.size)
        near = problem.metric.neighbours(everyone, everyone, _NEIGHBOURS + 1)[1][:, 1:]
        near = np.c_[near, problem.metric.nearest(everyone, problem.sites)[1]]
        heap = 4 * len(everyone) + 1_000
        return Workspace(
            space=problem.metric.space,
            neighbours=np.ascontiguousarray(near),
            targets=np.full(_TARGETS + 1, NONE),
            keys=np.empty(heap),
            queue=np.empty(heap, np.int64),
            stranded=np.empty(len(everyone), np.int64),
            ranks=np.empty(len(everyone)),
            # Prices that are concave in the flow make some forest optimal.
            forest=not problem.split or problem.capacity >= problem.total,
        )

    def _typical_cost(self) -> float:
        problem = self.problem
        lengths = problem.metric.pairs(
            problem.clients[:, None], self.workspace.neighbours[problem.clients, :3]
        )
        rate = problem.tariff.rates(np.array([problem.total / len(problem.clients)])).min()
        return float(rate * lengths.mean())

    def _flows(self, solution: Solution) -> Flows:
        links: Ints = solution.links
        amounts: Floats = solution.flow
        if self.workspace.forest:
            # Of several ways out of a point, keep the one that most flow takes.
            lengths = 1 / (solution.flow + self.problem.grain)
            forest = shortest_path_forest(self.problem.metric.size, links, lengths, solution.open)
            links, amounts = flows_to_roots(forest, self.problem.demand)
        return flows_of(self.problem, links[amounts > 0], amounts[amounts > 0])
