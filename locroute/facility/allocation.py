"""Who draws how much from which site, and the cheapest such allocation to given sites."""

from dataclasses import dataclass, replace

import numpy as np

from locroute.core import Budget, Floats, Ints, kernel
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.facility.problem import FacilityProblem
from locroute.facility.table import Table
from locroute.facility.transportation import NEGLIGIBLE, balance, first_choices

_LEAST_PORTION = 1e-12  # Less is rounding error.
_MOST_CHORDS = 30
_SAMPLING = 4
_LEAST_SAMPLED = 40  # Clients for each site.
_FAR_OFF = 0.1  # Of the demand, as the sum of the overloads.


@dataclass(frozen=True, eq=False)
class Allocation:
    """`client[i]` draws the `portion[i]` of its demand from `site[i]`."""

    sites: Ints  # The open ones, in order.
    client: Ints
    site: Ints
    portion: Floats
    tolls: Floats  # For every site, the price of a unit of its room that led to this.
    share_price: float = 0.0  # Likewise, of a unit of far demand.

    @classmethod
    def whole(cls, sites: Ints, served_by: Ints, tolls: Floats) -> "Allocation":
        return cls(sites, np.arange(len(served_by)), served_by, np.ones(len(served_by)), tolls)

    @cached_property
    def served_by(self) -> Ints:
        """The site from which each client draws most."""
        order = self.portion.argsort(stable=True)
        main = np.empty(self.client.max() + 1, np.int64)
        main[self.client[order]] = self.site[order]
        return main

    @property
    def is_whole(self) -> bool:
        return len(self.client) == len(self.served_by)

    def amounts(self, demand: Floats) -> Floats:
        return self.portion * demand[self.client]

    def cost(self, table: Table) -> float:
        """With the penalties of any barred pairs."""
        service = (table.costs[self.site, self.client] * self.portion).sum()
        return float(table.opening[self.sites].sum() + service)

    def far_demand(self, problem: FacilityProblem) -> float:
        return float(self.amounts(problem.demand)[problem.is_far[self.site, self.client]].sum())

    def value(self, problem: FacilityProblem) -> float:
        """Of the problem's objective."""
        if problem.objective == "farthest":
            return float(problem.distances[self.site, self.client].max())
        return self.cost(problem.table)

    def keeps_share(self, problem: FacilityProblem) -> bool:
        slack = SLACK / 2 * problem.total_demand
        return not problem.has_share or self.far_demand(problem) <= problem.far_allowance + slack

    def fits(self, problem: FacilityProblem) -> bool:
        """Whether it keeps every limit, if demands may split."""
        loads = np.bincount(self.site, self.amounts(problem.demand), len(problem.sites))
        counts = np.bincount(problem.group[self.sites], minlength=len(problem.quota))
        return bool(
            len(self.sites) <= problem.k
            and (counts <= problem.quota).all()
            and problem.is_allowed[self.site, self.client].all()
            and (loads <= problem.capacity * (1 + SLACK)).all()
            and self.keeps_share(problem)
        )

    def without_idle_sites(self, problem: FacilityProblem) -> "Allocation":
        return replace(self, sites=np.union1d(self.site, np.flatnonzero(problem.is_pinned)))


def allocate(
    problem: FacilityProblem, sites: Ints, budget: Budget, tolls: Floats | None = None
) -> Allocation:
    """The cheapest allocation in which demands may split. `tolls` are a guess, to save time.

    If these sites allow none, it breaks a limit. If time runs out, it is not the cheapest.
    """
    start = np.zeros(len(problem.sites)) if tolls is None else tolls

    def at(share_price: float) -> Allocation:
        costs = problem.table.costs[sites]
        if share_price:
            costs += problem.is_far[sites] * (share_price * problem.demand)
        found = cheapest(problem.table, sites, costs, problem.distances[sites], start, budget)
        return replace(found, share_price=share_price)

    cheap = at(0.0)
    if cheap.keeps_share(problem):
        return cheap
    near = at(problem.top_share_price)
    if not near.keeps_share(problem):
        return near

    # The cost is convex in the far demand. Price that at the slope of the chord between the two,
    # until no allocation lies below the chord. Then a mixture of its ends just keeps the share.
    for _ in range(_MOST_CHORDS):
        saved = cheap.far_demand(problem) - near.far_demand(problem)
        price = max(0.0, near.cost(problem.table) - cheap.cost(problem.table)) / saved
        between = at(price)
        on_chord = cheap.cost(problem.table) + price * cheap.far_demand(problem)
        below = between.cost(problem.table) + price * between.far_demand(problem)
        if below >= on_chord * (1 - _LEAST_PORTION):
            break
        if between.keeps_share(problem):
            near = between
        else:
            cheap = between
    spare = max(0.0, problem.far_allowance - near.far_demand(problem))
    weight = spare / (cheap.far_demand(problem) - near.far_demand(problem))
    return replace(_mixed(cheap, near, weight), tolls=between.tolls, share_price=price)


def _mixed(first: Allocation, second: Allocation, weight: float) -> Allocation:
    size = len(first.tolls)
    pairs = np.r_[first.client * size + first.site, second.client * size + second.site]
    pairs, place = np.unique(pairs, return_inverse=True)
    portion = np.bincount(place, np.r_[weight * first.portion, (1 - weight) * second.portion])
    return _cleaned(first.sites, pairs // size, pairs % size, portion.astype(float), first.tolls)


def _cleaned(sites: Ints, client: Ints, site: Ints, portion: Floats, tolls: Floats) -> Allocation:
    kept = portion > _LEAST_PORTION
    client = client[kept]
    totals = np.bincount(client, portion[kept])
    return Allocation(sites, client, site[kept], portion[kept] / totals[client], tolls)


def cheapest(
    table: Table, sites: Ints, costs: Floats, distances: Floats, tolls: Floats, budget: Budget
) -> Allocation:
    """The transportation problem. `costs` and `distances` have a row for each of these sites."""
    first_choice = sites[_nearest_of_cheapest(costs, distances)]
    found = np.zeros(len(tolls))
    if (np.bincount(first_choice, table.demand, len(tolls)) <= table.capacity).all():
        return Allocation.whole(sites, first_choice, found)

    loaded = np.count_nonzero(table.demand)
    demand = table.demand[:loaded]
    room = np.minimum(table.capacity[sites], demand.sum())
    duals = tolls[sites]
    flow = _flows(np.ascontiguousarray(costs[:, :loaded]), demand, room, duals, budget)
    found[sites] = duals - duals.min()
    row, client = np.nonzero(flow[:, :loaded])
    unloaded = np.arange(loaded, len(table.demand))
    portion = np.r_[flow[row, client] / demand[client], np.ones(len(unloaded))]
    site = np.r_[sites[row], first_choice[unloaded]]
    return _cleaned(sites, np.r_[client, unloaded], site, portion, found)


def _flows(costs: Floats, demand: Floats, room: Floats, duals: Floats, budget: Budget) -> Floats:
    """It leaves their `duals`. If those are far off, a sample of the clients finds better first."""
    rates, flow, excess, value = first_choices(costs, demand, room, duals)
    overload = (flow[:, :-1].sum(axis=1) - room).clip(min=0).sum()
    if len(demand) > _LEAST_SAMPLED * len(room) and overload > _FAR_OFF * demand.sum():
        some = slice(None, None, _SAMPLING)
        scaled = room * (demand[some].sum() / demand.sum())
        _flows(np.ascontiguousarray(costs[:, some]), demand[some].copy(), scaled, duals, budget)
        rates, flow, excess, value = first_choices(costs, demand, room, duals)
    negligible = NEGLIGIBLE * room.sum()
    while excess.max() > negligible and excess.min() < -negligible:
        if budget.expired():
            _spill(rates, flow, excess)
            break
        value = balance(rates, flow, excess, room, duals, value, np.inf)
    return flow


@kernel
def _nearest_of_cheapest(costs: Floats, distances: Floats) -> Ints:
    """For each column, its cheapest row."""
    choice = np.zeros(costs.shape[1], np.int64)
    least = costs[0].copy()
    nearest = distances[0].copy()
    for row in range(1, len(costs)):
        for u in range(len(choice)):
            is_tie = costs[row, u] == least[u]
            if costs[row, u] < least[u] or (is_tie and distances[row, u] < nearest[u]):
                choice[u] = row
                least[u] = costs[row, u]
                nearest[u] = distances[row, u]
    return choice


@kernel
def _spill(rates: Floats, flow: Floats, excess: Floats) -> None:
    """In a hurry: pass what each site has too much straight to the cheapest ones with room."""
    for site in range(len(excess)):
        for u in range(flow.shape[1] - 1, -1, -1):  # The last one stands for the spare room.
            while excess[site] > 0 and flow[site, u] > 0 and excess.min() < 0:
                other = np.where(excess < 0, rates[u], np.inf).argmin()
                amount = min(excess[site], flow[site, u], -excess[other])
                flow[site, u] -= amount
                excess[site] -= amount
                flow[other, u] += amount
                excess[other] += amount
