"""The Lagrangian bound that the customers' shares give, however they were priced.

A *share* c(u, s) is a part of the cost of any trip from the site s that can be charged to its
customer u: the shares of a trip's stops never add up to more than the trip costs. So no solution is
cheaper than the best facility location with these costs. Drop its rule that each customer is served
once, and pay a *multiplier* λ(u) for serving u instead. Then, for any λ,

    optimum  ≥  Σ λ(u) + min over the allowed sets S of  Σ over S of (opening(s) − earnings(s)),

    earnings(s)  =  Σ over u of  max(0, λ(u) − c(u, s)).

It holds because a solution serves each customer once, so the multipliers cancel in its cost, and no
set of customers earns a site more than all those whose multiplier exceeds their share. The
difference in the brackets is the site's *reduced cost*.

A site that has room for only so much demand solves a fractional knapsack. For any *dual* t ≥ 0, the
price of a unit of its room,

    earnings(s)  ≤  t · room(s) + Σ over u of  max(0, λ(u) − c(u, s) − t · q(u)).

Three pricers give shares: `radial.py`, `two_edges/` and `q_routes/`. Subgradient steps raise the
multiplier of a customer whom no open site serves, and lower that of one whom several do.
"""

from typing import NamedTuple

import numpy as np

from locroute.core import Bools, Floats, Ints
from locroute.core.limits import SLACK
from locroute.vrp.model import Model

DEAREST = 1e15  # In lengths for each customer. Higher costs are lowered, or float32 would overflow.


class Depots(NamedTuple):
    """The terms on which depots open, loosened by the slack. Arrays have an entry a point."""

    fewest: int
    most: int
    pinned: Bools
    opening: Floats
    room: Floats  # What a depot can send out on trips.
    trip_cost: float
    longest: Floats  # The longest trip that may visit a point.

    @classmethod
    def of(cls, model: Model) -> "Depots":
        return cls(
            fewest=max(model.fewest, model.fewest_to_hold_all),
            most=model.k,
            pinned=np.isin(np.arange(model.metric.size), model.pinned),
            opening=model.opening,
            room=model.loose_room,
            trip_cost=model.trip_cost,
            longest=2 * model.reach * (1 + SLACK),
        )

    @classmethod
    def in_lengths(cls, model: Model) -> "Depots":
        """With each cost as the length that costs as much. Distance must have a price."""
        price = model.distance_cost
        return cls.of(model)._replace(
            opening=model.opening / price, trip_cost=model.trip_cost / price
        )

    def cheapest_set(self, sites: Ints, reduced_costs: Floats) -> Ints:
        """The places among these sites of the allowed set whose reduced costs add up least."""
        return cheapest_set(reduced_costs, self.pinned[sites], self.fewest, self.most)


def cheapest_set(reduced_costs: Floats, pinned: Bools, fewest: int, most: int) -> Ints:
    """The pinned sites, and then all that are negative, as far as the count allows."""
    ranks = np.where(pinned, -np.inf, reduced_costs)
    count = min(max(int((ranks < 0).sum()), fewest), most)
    return np.argsort(ranks, kind="stable")[:count]
