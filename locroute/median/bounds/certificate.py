"""Keeping the prices that prove a bound, and the cases into which a branch and bound divides it."""

from dataclasses import dataclass

import numpy as np

from locroute.core import Floats, Ints
from locroute.core.run.branches import Branching
from locroute.core.run.certificates import MAX_PRICED_POINTS, Certificate, Ids, by_id
from locroute.median.problem import MedianProblem


@dataclass(eq=False)
class Case(Branching):
    """A node of `checking/bounds/branching.py`. It needs no prices if it holds one answer alone."""

    bound: float  # For the answers that it does not hand on to its `halves`.
    prices: Floats | None = None  # For every point.
    depth: int = 0

    @property
    def least_bound(self) -> float:
        return min([self.bound, *(half.least_bound for half in self.halves)])

    def written(self, ids: Ids, clients: Ints) -> Certificate:
        if self.prices is None:
            return {}
        node: Certificate = {"prices": by_id(ids, clients, self.prices[clients])}
        return node | self.branches(ids.__getitem__, lambda half: half.written(ids, clients))


def offer(problem: MedianProblem, root: Case) -> None:
    if problem.metric.size <= MAX_PRICED_POINTS:
        clients = np.flatnonzero(problem.weights)
        problem.certificates.offer(
            "prices", root.least_bound, lambda ids: root.written(ids, clients)
        )


def offer_for_one_choice(problem: MedianProblem, optimum: float) -> None:
    """Prices that prove the optimum, where all that is left is to open one site or to close one.

    Each client's price is the most that it can cost. Then at most one centre earns from it, so that
    the bound counts no saving twice.
    """
    if problem.metric.size > MAX_PRICED_POINTS:
        return
    points = np.arange(problem.metric.size)
    if len(problem.pinned) >= max(1, problem.k - 1):
        worst = problem.metric.nearest(points, problem.pinned)[0]
    elif problem.k == 1:
        blocks = np.array_split(points, 1 + len(points) // 500)
        worst = np.concatenate(
            [problem.metric.matrix(b, problem.sites).max(axis=1) for b in blocks]
        )
    else:
        closing = len(problem.sites) - problem.k
        worst = problem.metric.neighbours(points, problem.sites, 1 + closing)[0][:, -1]
    offer(problem, Case(optimum, problem.weights * worst))
