"""The cheapest solution so far, with the steps that led to it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from locroute.core import Budget
from locroute.core.claims import OPTIMALITY_GAP
from locroute.core.run.incumbent import Incumbent
from locroute.vrp.model import Model
from locroute.vrp.solution import Solution
from locroute.vrp.steps import Improved

TRACE_STOPS = 100_000  # About so many stops in all are recorded.
TOLERANCE = 1e-12  # A smaller fraction of the cost is no saving.


class BestSolution(Incumbent[Solution | None]):
    """Without a `start` it is empty at first, as a model may have no solution."""

    def __init__(self, model: Model, budget: Budget, start: Solution | None = None) -> None:
        cost = start.cost if start else math.inf
        super().__init__(start, cost, budget, model.resolution, TOLERANCE)
        self.model = model

    @property
    def found(self) -> Solution:
        assert self.solution, "No solution has been found."
        return self.solution

    def consider(self, solution: Solution, how: str) -> None:
        """Take a solution if it is cheaper and keeps every limit. `how` names its source."""
        if self.is_beaten_by(solution.cost) and self.model.allows(solution):
            self.consider_feasible(solution, how)

    def consider_feasible(self, solution: Solution, how: str) -> None:
        """As `consider`, without the check, which takes long on the largest inputs."""
        if not self.is_beaten_by(solution.cost):
            return
        if len(self.trace) * len(self.model.customers) > TRACE_STOPS:
            del self.trace[1::2]
        step = Improved.to(how, solution)
        self.take_if_cheaper(
            solution, cost=solution.cost, sites=solution.depots, step=step, phase=how
        )

    def take(self, solution: Solution, how: str) -> None:
        """Even if it is no cheaper."""
        self.solution = solution
        self.cost = solution.cost
        self.trace.append(Improved.to(how, solution))

    @contextmanager
    def final_once_proved(self) -> Iterator[None]:
        """Ignore the savings that a proof ignores, so that nothing replaces a proved solution."""
        self._tolerance = OPTIMALITY_GAP
        try:
            yield
        finally:
            self._tolerance = TOLERANCE
