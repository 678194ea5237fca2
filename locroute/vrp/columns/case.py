"""A node of the branch and bound: the solutions that keep some branches, and a bound for them."""

from dataclasses import dataclass, field

import numpy as np

from locroute.vrp.columns.cuts import broken_capacity_cuts, broken_subset_rows
from locroute.vrp.columns.labels import MAX_CUTS
from locroute.vrp.columns.master import Bounds, Master
from locroute.vrp.columns.work import Work

FEW_CAPACITY_CUTS = 10  # While more are broken, no subset-row cut is sought.
MOST_LISTED_ROWS = 300  # Subset-row cuts, once they need no labels.
TOLERANCES = (2e-4, 1e-2)  # The limits, as portions of the cost.


@dataclass(eq=False)
class Case:
    master: Master
    bound: float = 0.0
    is_root: bool = False  # Whether it still has all solutions.
    is_listed: bool = False  # Whether the master holds every trip that can matter.
    is_stalled: bool = False  # Whether cuts have ceased to pay.
    proofs: int = 0
    estimates: list[float] = field(default_factory=list)  # Of its bound, at each round of cuts.

    def tolerance(self, cost: float) -> float:
        """How closely to solve the master: the less the cuts gain, the more closely."""
        estimates = self.estimates or [self.bound]
        gain = estimates[-1] - estimates[-2] if len(estimates) > 1 else np.inf
        scale = self.master.scale
        return scale * float(np.clip(min(gain, (cost - estimates[-1]) / 10) / scale, *TOLERANCES))

    def has_gained(self, least: float) -> bool:
        """In the last three rounds of cuts, if it has had so many."""
        return len(self.estimates) <= 3 or self.estimates[-1] - self.estimates[-4] >= least

    def add_cuts(self, work: Work, *, with_subset_rows: bool) -> bool:
        """Were any broken? Those that do not bind make way."""
        master = self.master
        network = master.network
        trips, values = master.in_use()
        kept = (master.split(master.duals).cuts > 0) | master.cuts.is_branch
        new = broken_capacity_cuts(network, trips, values, master.values[: network.sites])
        if with_subset_rows and new.size < FEW_CAPACITY_CUTS:
            most = MOST_LISTED_ROWS if self.is_listed else MAX_CUTS
            most -= master.cuts.is_subset_row[kept].sum()
            rows = broken_subset_rows(network, trips, values, most)
            rows.memory[:] |= self.is_listed
            new = new.followed_by(rows)
        master.change_cuts(kept, new)
        work.spend(entries=master.matrix.nnz + 30 * network.customers**2, rounds=2)
        return new.size > 0

    def decide_sites(self, bounds: Bounds, cost: float) -> None:
        """Close those whose opening would take the bound to this cost, and the other way round."""
        master = self.master
        is_undecided = master.may_open & ~master.is_open
        ruled_out = np.flatnonzero(is_undecided & (bounds.if_open >= cost))
        ruled_in = np.flatnonzero(is_undecided & (bounds.if_closed >= cost))
        if len(ruled_out) or len(ruled_in):
            master.upper[ruled_out] = 0.0
            master.lower[ruled_in] = 1.0
            master.settle()
            self.is_root = False
