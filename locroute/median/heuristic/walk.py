"""One walk: perturb from some centres, until that has long stopped paying."""

from typing import NamedTuple

from locroute.core import Budget, Ints
from locroute.core.claims import proves
from locroute.core.speculation import Turn
from locroute.median.fast_swap.swapper import MAX_COST_DRIFT, SLICE, Swapper, tolerance
from locroute.median.problem import MedianProblem

IDLE_PERTURBATIONS = 25  # For each centre, before a walk is given up.
SLICE_A_POINT = 2_000  # The work between two looks at the incumbent, on small inputs.

PERTURBING = "Perturbing"
FOLLOWING, MOVING = "following the bound", "moving neighbouring centres"


def least_gain(problem: MedianProblem) -> float:
    """The fraction of its cost by which an answer must beat the incumbent."""
    return MAX_COST_DRIFT * tolerance(problem)


def slice_of_work(problem: MedianProblem) -> int:
    return min(SLICE, SLICE_A_POINT * problem.metric.size)


class Find(NamedTuple):
    centres: Ints
    cost: float
    median: float
    tree: float
    how: str

    @classmethod
    def of(cls, swapper: Swapper, how: str) -> "Find":
        return cls(swapper.centres, swapper.cost, swapper.median, swapper.tree, how)


class Walk:
    """An attempt to beat a cost. It shares nothing, so it may be made on any thread."""

    def __init__(
        self,
        problem: MedianProblem,
        origin: Ints,
        budget: Budget,
        *,
        seed: int,
        cost: float,
        bound: float,
    ) -> None:
        self._problem, self._origin, self._budget, self._seed = problem, origin, budget, seed
        self._cost, self._bound = cost, bound
        self.finds: list[Find] = []  # Each is cheaper than the last.
        self.work = 0

    def __call__(self, turn: Turn) -> None:
        problem, budget = self._problem, self._budget
        if self._over(turn):
            return
        walker, idle = Swapper(problem, self._origin, self._seed), 0
        walker.descend(budget)
        self._keep(walker, FOLLOWING, turn)
        while idle < IDLE_PERTURBATIONS * (problem.k + 2) and not self._over(turn):
            before = walker.cost
            perturbations = walker.perturb(slice_of_work(problem))
            self._keep(walker, MOVING, turn)
            idle = 0 if walker.cost < before * (1 - least_gain(problem)) else idle + perturbations
        if not self._over(turn):
            for _ in walker.improve(budget):
                self._keep(walker, "swapping again", turn)
        self.work = walker.work

    def _keep(self, walker: Swapper, how: str, turn: Turn) -> None:
        if walker.cost < self._cost * (1 - least_gain(self._problem)):
            self._cost = walker.cost
            self.finds.append(Find.of(walker, how))
            turn.succeed()
        if turn.counts:
            sites = self.finds[-1].centres if self.finds else None
            self._budget.report(PERTURBING, self._cost if self.finds else None, sites=sites)

    def _over(self, turn: Turn) -> bool:
        return (
            turn.void
            or proves(self._bound, self._cost, self._problem.resolution)
            or self._budget.expired()
        )
