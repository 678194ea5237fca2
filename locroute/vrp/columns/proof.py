"""From the master's duals to some under which no trip at all is negative.

Every base is priced on all legs. The ascent learns from the negative trips, and they are priced
again, until mere repairs would cost the bound little. Meanwhile a site that is not in use and has
no negative trip is priced no more: the duals are then kept within a *fence* in which none of its
trips gets cheaper. Repairs make no trip cheaper either.
"""

import itertools
from typing import NamedTuple

import numpy as np

from locroute.core import Floats
from locroute.vrp.columns.labels import EXACT, MAX_CUSTOMERS
from locroute.vrp.columns.master import PARTLY_OPEN, ROUNDS, Bounds, Master
from locroute.vrp.columns.network import Base
from locroute.vrp.columns.pricing import Priced, Pricer
from locroute.vrp.columns.reduced_costs import Level

COMPLETE = Level(EXACT, degree=MAX_CUSTOMERS, most_labels=400_000)
TRIPS_A_BASE = 30
MOST_ASCENTS = 8
MOST_REPAIRS = 20
FIRST_MARGIN = 0.01  # In the master's unit. It doubles for as long as there are too many labels.


class Proof(NamedTuple):
    duals: Floats
    bounds: Bounds
    labels: int = 0  # That it took to show that no trip is negative.


class Prover:
    def __init__(self, master: Master, pricer: Pricer) -> None:
        self.master = master
        self.pricer = pricer
        self.work = pricer.work
        self.bases = master.bases()  # Those that are still priced.
        self.labels: dict[Base, int] = {}

    def proof(self, pace: float, tolerance: float) -> Proof | None:
        """None if it takes too long."""
        master = self.master
        fence = master.open_fence()
        for ascents in itertools.count(1):
            began = self.work.budget.elapsed
            self.work.spend(ascending=master.ascend(ROUNDS, pace, fence), rounds=1)
            duals = master.with_spare_links(master.repaired(master.duals))
            priced = self._price(duals)
            loss = master.loss(duals, self._repaired(duals, priced))
            if loss <= tolerance / 2 or ascents == MOST_ASCENTS or not priced.is_complete.all():
                break
            if not self.work.has_seconds(2 * (self.work.budget.elapsed - began)):
                break
            is_done = master.values[: master.network.sites] <= PARTLY_OPEN
            is_done[[base.site for base in self._unclear(priced)]] = False
            if done := sorted({base.site for base in self.bases if is_done[base.site]}):
                master.fence_in(fence, duals, np.array(done))
                self.bases = [base for base in self.bases if not is_done[base.site]]
        return self._by_repairs(duals, priced)

    def _by_repairs(self, duals: Floats, priced: Priced) -> Proof | None:
        master = self.master
        margin = FIRST_MARGIN * master.unit
        for repairs in range(MOST_REPAIRS):
            if not np.isfinite(duals).all():  # The labelling would find nothing, whatever there is.
                break
            self.bases = self._unclear(priced)
            if not self.bases:
                return Proof(duals, master.bounds(duals), sum(self.labels.values()))
            if self.work.must_stop:
                break
            duals = self._repaired(duals, priced, excess=1.1 + repairs / 2)
            if not priced.is_complete.all():
                duals = master.lowered(duals, margin)
                margin *= 2
            elif not priced.trips.size:  # The master has taken none of the paths.
                duals = master.lowered(duals, 2 * priced.shortfalls.max())
            priced = self._price(duals)
        return None

    def _price(self, duals: Floats) -> Priced:
        priced = self.pricer.negative_trips(self.master, duals, self.bases, COMPLETE, TRIPS_A_BASE)
        self.labels.update(zip(self.bases, priced.labels.tolist(), strict=True))
        self.pricer.note_legs(priced.trips)
        self.master.add_trips(priced.trips)
        return priced

    def _repaired(self, duals: Floats, priced: Priced, excess: float = 1.0) -> Floats:
        return self.master.repaired(duals, self.master.trips.size - priced.trips.size, excess)

    def _unclear(self, priced: Priced) -> list[Base]:
        """The bases that have a negative trip, or may have."""
        return list(itertools.compress(self.bases, ~priced.is_complete | (priced.shortfalls > 0)))
