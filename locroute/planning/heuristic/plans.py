"""The incumbent of a problem that may have no solution."""

import math

from locroute.core import Budget
from locroute.core.incumbent import Incumbent
from locroute.planning.problem import PlanningProblem
from locroute.routing.problem import Solution
from locroute.routing.steps import Improved

TRACE_STOPS = 100_000  # About so many stops in all are recorded.
TOLERANCE = 1e-12


class Plans(Incumbent[Solution | None]):
    """The cheapest plan so far that keeps all limits, if there is one."""

    def __init__(self, problem: PlanningProblem, budget: Budget) -> None:
        super().__init__(None, math.inf, budget, problem.resolution, TOLERANCE)
        self.problem = problem

    @property
    def plan(self) -> Solution:
        assert self.solution, "No plan has been found."
        return self.solution

    def consider(self, solution: Solution, how: str) -> None:
        if self.is_beaten_by(solution.cost) and self.problem.allows(solution):
            if len(self.trace) * len(self.problem.customers) > TRACE_STOPS:
                del self.trace[1::2]
            step = Improved.to(how, solution)
            self.offer(solution, cost=solution.cost, sites=solution.depots, step=step, phase=how)
