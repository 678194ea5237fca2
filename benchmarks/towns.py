"""Depot planning on generated inputs whose optimum is known by construction.

Each is a set of small towns, solved one by one by `exact`, and then laid so far apart that no trip
between two of them can pay. So the optimum of the whole is the sum of the towns' optima.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import locroute
from benchmarks.harness import benchmark, setting, table, target
from locroute import Instance
from locroute.core import Floats

KINDS_OF_TOWN = 8  # A family repeats so many towns, which keeps the exact solves few.
TERMS: dict[str, Any] = {"capacity": 30.0}


class Town(NamedTuple):
    xy: Floats
    demand: Floats
    roles: list[str]
    opening: Floats
    holds: Floats

    def instance(self) -> Instance:
        return Instance.from_points(
            self.xy,
            self.demand,
            roles=self.roles,
            opening_cost=self.opening,
            site_capacity=self.holds,
        )


def town(
    random: np.random.Generator,
    customers: int = 10,
    sites: int = 3,
    scale: float = 1.0,
    rent: float = 100.0,
    room: float = 0.7,
) -> Town:
    """A depot holds the share `room` of the demand. With no `sites`, each customer is one."""
    demand = np.r_[np.zeros(sites), random.integers(1, 10, customers)]
    roles = ["site"] * sites + ["client" if sites else "both"] * customers
    return Town(
        xy=random.normal(0, 5 * scale, (len(demand), 2)),
        demand=demand,
        roles=roles,
        opening=rent * scale * random.uniform(0.8, 1.2, len(demand)),
        holds=np.full(len(demand), max(9, math.ceil(room * demand.sum()))),
    )


FAMILIES: dict[str, Callable[[np.random.Generator], Town]] = {
    "alike": town,
    "unequal": lambda random: town(random, int(random.integers(3, 15)), int(random.integers(2, 6))),
    "tight capacities": lambda random: town(random, sites=4, room=random.choice([0.36, 0.51])),
    "uneven scales": lambda random: town(random, scale=10 ** random.uniform(-2, 2)),
    "every customer a site": lambda random: town(random, sites=0, rent=20, room=0.6),
    "no capacities": lambda random: town(random, 14, 5, rent=10, room=1),
}


def country(family: str, count: int, seed: int) -> tuple[Instance, float]:
    """So many towns of one family on a grid, and their optimum."""
    random = np.random.default_rng(seed)
    kinds = [FAMILIES[family](random) for _ in range(min(count, KINDS_OF_TOWN))]
    optima = [_solve(kind.instance(), "exact", time_limit=math.inf).cost for kind in kinds]
    # A trip to another town costs more than all that any two towns cost by themselves.
    apart = 2 * max(optima) + 2 * max(np.abs(kind.xy).max() for kind in kinds)
    side = math.ceil(math.sqrt(count))
    towns = [kinds[place % len(kinds)] for place in range(count)]
    whole = Town(
        xy=np.concatenate(
            [each.xy + apart * np.array(divmod(place, side)) for place, each in enumerate(towns)]
        ),
        demand=np.concatenate([each.demand for each in towns]),
        roles=[role for each in towns for role in each.roles],
        opening=np.concatenate([each.opening for each in towns]),
        holds=np.concatenate([each.holds for each in towns]),
    )
    return whole.instance(), sum(optima[place % len(kinds)] for place in range(count))


def with_few_routes(instance: Instance, seed: int) -> tuple[Instance, float]:
    """The same points, with routes only along an optimal plan and between a tenth of the pairs.

    Taking routes away makes no plan cheaper, so that plan is still optimal.
    """
    plan = _solve(instance, "exact", time_limit=math.inf)
    kept = np.random.default_rng(seed).random((len(instance), len(instance))) < 0.1
    np.fill_diagonal(kept, True)
    for trip in plan.trips or []:
        walk = instance.index([trip.depot, *trip.stops, trip.depot])
        kept[walk[:-1], walk[1:]] = True
    sparse = Instance.from_matrix(
        np.where(kept, instance.metric.matrix(), np.inf),
        instance.demand,
        roles=instance.roles,
        opening_cost=instance.opening_cost,
        site_capacity=instance.site_capacity,
    )
    return sparse, plan.cost


def sparse_country(count: int, seed: int) -> tuple[Instance, float]:
    """So many towns with few routes inside each, and none between them."""
    random = np.random.default_rng(seed)
    kinds = [
        with_few_routes(town(random, sites=0, rent=50).instance(), seed + number)
        for number in range(min(count, KINDS_OF_TOWN))
    ]
    towns = [kinds[place % len(kinds)][0] for place in range(count)]
    size = len(towns[0])
    distances = np.full((count * size, count * size), np.inf)
    for place, each in enumerate(towns):
        assert each.directed
        own = slice(place * size, (place + 1) * size)
        distances[own, own] = each.directed.values
    whole = Instance.from_matrix(
        distances,
        np.concatenate([each.demand for each in towns]),
        opening_cost=np.concatenate([each.opening_cost for each in towns]),
        site_capacity=np.concatenate([each.capacities for each in towns]),
    )
    return whole, sum(kinds[place % len(kinds)][1] for place in range(count))


@benchmark
def known_optima(seed: int = 2027) -> None:
    """`best` for 10 s. The search was tuned on other seeds."""
    _solve(country("alike", 9, 0)[0], "best", time_limit=2)  # This compiles it.
    counts = setting("Towns", [200], full=[5, 200])
    threads = setting("Threads", [2], full=[1, 2])
    excess = []

    def row(family: str, count: int) -> list[Any]:
        made = country(family, count, seed) if family in FAMILIES else sparse_country(count, seed)
        instance, optimum = made
        found = [_solve(instance, "best", threads=each) for each in threads]
        above = [result.cost / optimum - 1 for result in found]
        excess.extend(above)
        return [family, count, f"{optimum:,.0f}", *(f"{each:z.2%}" for each in above)]

    rows = (row(family, count) for family in (*FAMILIES, "few routes") for count in counts)
    table(["Family", "Towns", "Optimum", *(f"Above it, threads = {n}" for n in threads)], rows)
    target("within 1% of the optimum", f"at most {max(excess):.2%} above", max(excess) <= 0.01)


def _solve(instance: Instance, algorithm: str, **settings: Any) -> locroute.Result:
    return locroute.solve("depot-planning", instance, algorithm, **TERMS, **settings)
