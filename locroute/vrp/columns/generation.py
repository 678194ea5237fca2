"""Column generation: the master's duals ask for trips, and the trips correct the duals."""

import numpy as np

from locroute.vrp.columns.forecast import Forecast
from locroute.vrp.columns.labels import EXACT, HEURISTIC
from locroute.vrp.columns.master import PARTLY_OPEN, ROUNDS, Master
from locroute.vrp.columns.network import Base
from locroute.vrp.columns.pricing import Pricer
from locroute.vrp.columns.proof import Proof, Prover
from locroute.vrp.columns.reduced_costs import Level
from locroute.vrp.columns.rerooting import SOURCES, rerooted

SURVEY = Level(HEURISTIC, degree=10, most_labels=50_000)
ROUGH = Level(HEURISTIC, degree=30, most_labels=150_000)
FINE = Level(EXACT, degree=16, most_labels=250_000)

MOST_PRICINGS = 60  # In a row.
RETREAT = 0.95  # The customers' duals shrink to this portion if there are too many labels.
SETTLED = 0.15  # The most that a settled value still moves in a round, in units of the tolerance.
NEW_TRIPS = 100  # From one pricing,
NEW_TRIPS_A_BASE = 10  # or so many for each base, if that is more.
KEPT_TRIPS = 20  # For each customer and each base.
FIRST_PROOF = 3  # It is expected to take so many times as long as a fine pricing of all bases.

# Of more bases than these, a round prices only those in use, and those that last gave good trips.
FEW_BASES = 10
MOST_PROMISING = 30
ROUNDS_A_SURVEY = 6  # So often, all are priced roughly.

# The pace scales the ascent's steps. Long trips need a slow one: the first is this over their
# stops. It falls if the new trips would cost the bound more than a portion of it, and rises below
# another.
PACE_A_TRIP = 2.0
TOO_FAST = 0.15
TOO_SLOW = 0.03
PACES = (0.25, 16.0)  # The limits, in units of the first.
STEADY_PACE = 4.0  # In those units. A higher pace makes more rounds, and no longer steps.


class Generation:
    def __init__(self, pricer: Pricer, stops_a_trip: float) -> None:
        self.pricer = pricer
        self.work = pricer.work
        self.forecast = Forecast(pricer.work)
        self.first_pace = min(0.5, PACE_A_TRIP / stops_a_trip)
        self.pace = self.first_pace
        self._rounds = 0
        self._promising: set[Base] = set()

    def converge(self, master: Master, level: Level, tolerance: float, enough: float) -> float:
        """Until little is left to gain, or the bound seems `enough`. Returns what it seems."""
        value = master.bounds(master.duals).value
        for _ in range(MOST_PRICINGS):
            self._rounds += 1
            if self._rounds % ROUNDS_A_SURVEY == 0 and len(master.bases()) > FEW_BASES:
                self._round(master, SURVEY, master.bases(), tolerance)
            before = value
            value, loss = self._round(master, level, self._chosen_bases(master), tolerance)
            is_still = value == before or abs(value - before) < tolerance * SETTLED
            has_settled = is_still and loss < tolerance
            if has_settled or value - loss >= enough or not self.forecast.has_time_for(1.5):
                break
            self._adapt_pace(loss / master.scale)
        self.pace = min(self.pace, STEADY_PACE * self.first_pace)
        return value

    def prove(self, master: Master, tolerance: float) -> Proof | None:
        """Duals under which no trip is negative; None if that takes too long."""
        if len(master.bases()) > FEW_BASES:
            self._round(master, SURVEY, master.bases(), tolerance)
            self._round(master, FINE, self._chosen_bases(master), tolerance)
        began = self.forecast.now()
        proof = Prover(master, self.pricer).proof(self.first_pace, tolerance)
        self.forecast.note(began)
        self.forecast.has_proved = True
        return proof

    def _chosen_bases(self, master: Master) -> list[Base]:
        bases = master.bases()
        if len(bases) <= FEW_BASES:
            return bases
        most_open_first = sorted(bases, key=lambda base: -master.values[base.site])
        in_use = [base for base in most_open_first if master.values[base.site] > PARTLY_OPEN]
        del in_use[FEW_BASES + master.depots.fewest :]
        return sorted(self._promising.intersection(bases).union(in_use))

    def _round(
        self, master: Master, level: Level, bases: list[Base], tolerance: float
    ) -> tuple[float, float]:
        """Ascend and price. Returns the master's value, and what the new trips would take off."""
        network = master.network
        pace = min(self.pace, STEADY_PACE * self.first_pace)
        self.work.spend(ascending=master.ascend(int(ROUNDS * self.pace / pace), pace), rounds=1)
        duals = master.with_spare_links(master.repaired(master.duals))
        known = master.trips.size

        began = self.forecast.now()
        most = max(NEW_TRIPS_A_BASE, NEW_TRIPS // max(1, len(bases)))
        priced = self.pricer.negative_trips(master, duals, bases, level, most)
        if level == FINE and bases:
            self.forecast.labels_a_base = max(1.0, float(priced.labels.mean()))
            if not self.forecast.has_proved:
                self.forecast.note(began, FIRST_PROOF * len(master.bases()) / len(bases))
        master.add_trips(priced.trips)
        losses = priced.shortfalls * network.customers
        worst = np.argsort(-losses, kind="stable")[:MOST_PROMISING].tolist()
        self._promising = {bases[place] for place in worst if losses[place] > 3 * tolerance}
        if len(master.bases()) > FEW_BASES:
            master.add_trips(rerooted(master, duals))
            self.work.spend(entries=SOURCES * master.trips.stops.shape[1] * network.sites)

        value = master.bounds(master.duals).value
        loss = master.loss(master.duals, master.repaired(duals, known))
        most = KEPT_TRIPS * (network.customers + len(master.bases()))
        if master.trips.size > 1.3 * most:
            master.keep_best_trips(most)
        if not priced.is_complete.all() and not self.work.must_stop:
            # Too many paths gain. Pricing has seen only the short ones, which cannot tell why.
            master.duals[: network.customers] *= RETREAT
            loss = max(loss, TOO_FAST * master.scale * 2)
        return value, loss

    def _adapt_pace(self, loss: float) -> None:
        factor = 1.0
        if loss > TOO_FAST:
            factor = 0.7
        elif loss < TOO_SLOW:
            factor = 1.6
        self.pace = self.first_pace * float(np.clip(factor * self.pace / self.first_pace, *PACES))
