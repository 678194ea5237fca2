"""Keeping the prices that prove a bound, and the cases into which a branch and bound divides it."""

from dataclasses import dataclass

import numpy as np

from locroute.core import Floats
from locroute.core.run.branches import Branching
from locroute.core.run.certificates import Certificate, Ids, by_id
from locroute.facility.problem import FacilityProblem


@dataclass(eq=False)
class Proof(Branching):
    """A node of `checking/bounds/branching.py`. Without multipliers it has its parent's bound."""

    bound: float  # For all the answers within its case.
    multipliers: Floats | None = None
    tolls: Floats | None = None
    aside: float = np.inf  # For those that open a `closed` site, or lack an `opened` one.

    @property
    def least_bound(self) -> float:
        if not self.halves:
            return self.bound
        return max(self.bound, min(self.aside, *(half.least_bound for half in self.halves)))

    def written(self, problem: FacilityProblem, ids: Ids) -> Certificate:
        if self.multipliers is None or self.tolls is None:
            return {}
        node: Certificate = {"prices": by_id(ids, problem.clients, self.multipliers[:-1])}
        if self.tolls.any():
            node["tolls"] = by_id(ids, problem.sites[self.tolls > 0], self.tolls[self.tolls > 0])
        if self.multipliers[-1]:
            node["share_price"] = float(self.multipliers[-1])
        return node | self.branches(
            lambda site: ids[problem.sites[site]], lambda half: half.written(problem, ids)
        )
