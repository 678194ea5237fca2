"""Section 4 of Gørtz and Nagarajan: the median forest whose tree part has a metric of its own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from locroute.core import Budget, Floats, InputError, Instance, Ints
from locroute.core.caching import cached_property
from locroute.core.highs.program import Program, ProgramResult
from locroute.graphs.linkage import cheapest_roots
from locroute.matroid.matroids.polytope import NEARLY
from locroute.matroid.paper.lp import Fractional, Relaxation, assign
from locroute.matroid.paper.rounding import Rounding, round_point
from locroute.matroid.paper.supplied import shares_of
from locroute.matroid.problem import Service
from locroute.median.bounds.certificate import Case, offer
from locroute.median.problem import MedianProblem


def round_to_centres(
    service: Service, openings: "ForestOpenings", relaxation: Relaxation, point: Fractional
) -> Rounding:
    """Kamiyama's two stages, with distances tripled in the second and centres that serve nobody.

    The tree may need several centres in one Q(s), so those spare ones are allowed.
    """
    return round_point(service, openings, relaxation, point, stretch=3, spare=True)


def certify(service: Service, problem: MedianProblem, relaxation: Relaxation) -> None:
    """Offer the program's duals as the clients' prices."""
    if relaxation.multipliers is not None:
        prices = np.zeros(problem.metric.size)
        prices[service.clients] = relaxation.multipliers
        offer(problem, Case(relaxation.bound, prices))


def service_of(instance: Instance, problem: MedianProblem) -> Service:
    clients = instance.clients if instance.demand.any() else problem.sites[:1]
    pinned = problem.sites.searchsorted(problem.pinned)
    return Service(instance, clients, problem.sites, math.inf, pinned)


@dataclass(frozen=True)
class ForestOpenings:
    """Exactly k centres, which pay ρ·Tree(S).

    In place of the paper's spanning tree polytope stands a form of equal value and linear size:
    a single-linkage cluster that holds no centre pays the gap between its height and its parent's.
    """

    problem: MedianProblem

    @cached_property
    def _gaps(self) -> Floats:
        linkage, n = self.problem.linkage, self.problem.metric.size
        heights, gaps = np.r_[np.zeros(n), linkage.lengths], np.zeros(2 * n - 1)
        gaps[linkage.children] = linkage.lengths[:, None] - heights[linkage.children]
        return self.problem.rho * gaps

    def variables(self, program: Program) -> Ints:
        """With w(C) for "C holds no centre": w(v) = 1 − y(v), and w(A ∪ B) ≥ w(A) + w(B) − 1."""
        problem, n = self.problem, self.problem.metric.size
        y = program.variables(np.zeros(len(problem.sites)), np.isin(problem.sites, problem.pinned))
        program.constraints(0, y, 1, [problem.k], [problem.k])
        if problem.rho:
            empty = program.variables(self._gaps)
            rows = np.r_[np.arange(n), problem.sites]
            program.constraints(rows, np.r_[empty[:n], y], 1, np.ones(n), np.ones(n))
            family = np.column_stack([empty[n:], empty[problem.linkage.children]])
            program.constraints(np.arange(n - 1)[:, None], family, [1, -1, -1], lower=-1)
        return y

    def solve(self, program: Program, y: Ints, budget: Budget) -> ProgramResult:
        return program.solve(budget)

    def cost(self, shares: Floats) -> float:
        n = self.problem.metric.size
        held = np.zeros(2 * n - 1)
        held[self.problem.sites] = shares
        for cluster, (a, b) in enumerate(self.problem.linkage.children.tolist(), n):
            held[cluster] = held[a] + held[b]
        return float(self._gaps @ np.where(held < 1 - NEARLY, 1 - held, 0))

    def least_cost(self, rebate: Floats) -> float:
        chosen = self._cheapest(rebate)
        tree = self.problem.tree(self.problem.sites[chosen])
        return self.problem.rho * tree - float(rebate[chosen].sum())

    def any_choice(self) -> Ints:
        return self._cheapest(np.zeros(len(self.problem.sites)))

    def _cheapest(self, rebate: Floats) -> Ints:
        problem = self.problem
        price = np.full(problem.metric.size, np.inf)
        price[problem.sites], price[problem.pinned] = -rebate, -np.inf
        roots = cheapest_roots(problem.linkage, price, problem.k, problem.rho)
        return problem.sites.searchsorted(roots)


def supplied_centres(
    service: Service, openings: ForestOpenings, fractional: Mapping[str, float]
) -> Fractional:
    shares, k = shares_of(service, fractional), openings.problem.k
    if abs(shares.sum() - k) > NEARLY:
        raise InputError(f"The shares add up to {shares.sum():.8g}; they must add up to k = {k:,}.")
    return assign(service, openings, shares)
