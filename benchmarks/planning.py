"""Depot planning beside the published values, and at scale beside locating, then routing."""

import itertools
import math
import statistics
import time
from typing import Any

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime
from scipy.cluster.vq import kmeans2

import locroute
from benchmarks.harness import (
    FULL,
    benchmark,
    data_folder,
    every_second,
    known_values,
    setting,
    table,
    target,
    with_peak_memory,
)
from locroute import Budget, Instance, Result
from locroute.core import Ints
from locroute.core.highs.program import Program

LARGE = {
    "capacity": 150.0,
    "trip_cost": 30.0,
    "depot_capacity": 1_500.0,
    "max_duration": 45.0,
    "service_time": 1.0,
}
CLUSTERS, NEARBY_SITES, LOCATING_PORTION = 500, 15, 1 / 3
SCALE = 1_000  # PyVRP takes whole numbers.


@benchmark
def prodhon() -> None:
    """`best` on the files of Prins, Prodhon and Wolfler Calvo, the bound included."""
    files = _files("lrp", "Prodhon")
    gaps = _beside_published(files, setting("Seconds each", 10, full=20), 0.003)
    target("none above 1.5%", f"{max(gaps):.2%}", max(gaps) <= 0.015)


@benchmark
def tuzun_burke() -> None:
    """`best` on the files of Tuzun and Burke, the bound included."""
    files = every_second("Files", _files("lrp", "Tuzun"))
    seeds = setting("Seeds", 1, full=3)
    gaps = _beside_published(files, setting("Seconds each", 10, full=20), 0.002, seeds)
    target("none above 0.8%", f"{max(gaps):.2%}", max(gaps) <= 0.008)


@benchmark
def barreto() -> None:
    """`best` on the files of Barreto et al., 10 s each. The published values have one decimal."""
    _beside_published(every_second("Files", _files("lrp", "Barreto")), 10, 0.0005)


@benchmark
def schneider_loeffler() -> None:
    """`best` on the files of Schneider and Löffler, with 300 to 600 customers."""
    files = every_second("Files", _files("lrp-large", "Schneider"))
    _beside_published(files, setting("Seconds each", 30, full=60), 0.01)


@benchmark
def cordeau() -> None:
    """`best` on Cordeau's files with a limit on the duration."""
    files = every_second("Files", _files("mdvrp", "limit="))
    _beside_published(files, setting("Seconds each", 10, full=20), 0.003)


def _files(folder: str, label: str) -> list[dict[str, str]]:
    return [known for known in known_values(folder) if label in known["parameter"]]


def _beside_published(
    files: list[dict[str, str]], seconds: float, aim: float, seeds: int = 1
) -> list[float]:
    _warm_up()
    gaps = []

    def row(file: str, value: float, seed: int) -> list[Any]:
        ours = _solve(locroute.read(data_folder() / file), time_limit=seconds, seed=seed)
        gaps.append(ours.cost / value - 1)
        figures = [f"{value:,}", f"{ours.cost:,.2f}", f"{gaps[-1]:+.2%}", len(ours.open)]
        return [file, *figures, f"{ours.seconds:.1f}", _bound(ours)]

    header = ["File", "Published", "best", "Above it", "Depots", "Seconds", "Bound / best"]
    runs = itertools.product(files, range(seeds))
    table(header, (row(known["file"], float(known["value"]), seed) for known, seed in runs))
    mean = statistics.mean(gaps)
    target(f"{aim:.2%} above the published values", f"{mean:.2%} on average", mean <= aim)
    return gaps


@benchmark
def large() -> None:
    """10,000 customers and 200 sites, with the depots' capacity and the duration binding.

    The peer first solves capacitated facility location by HiGHS, over 500 clusters of customers
    that pay for their part of a vehicle out and back. Then it routes in the rest of the time: by
    PyVRP for each depot, and with FULL=1 also by `best` from those depots.
    """
    _warm_up()  # Compiled here, the kernels cost the measured process no memory to compile.
    seconds = setting("Seconds for each solver", 30, full=60)
    rows, savings, peak = [], [], 0.0
    for layout in every_second("Inputs", ("uniform", "clustered")):
        ours, megabytes = with_peak_memory(_solve_large, layout, seconds)
        instance, began = _large(layout), time.perf_counter()
        home = _locate(instance, LOCATING_PORTION * seconds)
        left, depots = seconds - (time.perf_counter() - began), np.unique(home)
        by_pyvrp = instance.opening_cost[depots].sum() + sum(
            _pyvrp(instance, depot, instance.clients[home == depot], left * (home == depot).mean())
            for depot in depots.tolist()
        )
        savings.append(1 - ours["Cost"] / by_pyvrp)
        peak = max(peak, megabytes)
        beside = {"Peer's depots": len(depots), "Cheaper than with PyVRP": f"{savings[-1]:.1%}"}
        if FULL:
            given = {"open": instance.ids_of(depots), "k": len(depots), "bound": False}
            by_us = _solve(instance, time_limit=left, **given, **LARGE).cost
            beside["Cheaper than with best"] = f"{1 - ours['Cost'] / by_us:.1%}"
        rows.append({"Points": layout, **ours, "MB": round(megabytes), **beside})
    table(list(rows[0]), (list(row.values()) for row in rows))
    measured = f"at least {min(savings):.1%} cheaper, in {peak:,.0f} MB"
    met = min(savings) >= 0.03 and peak < 1_000
    target("feasible, 3% cheaper than locating and then routing, under 1 GB", measured, met)


def _large(layout: str) -> Instance:
    return locroute.generate(layout, 10_200, demand="uniform", sites=200, opening_cost=400, seed=1)


def _solve_large(layout: str, seconds: float) -> dict[str, Any]:
    _warm_up()
    result = _solve(_large(layout), time_limit=seconds, **LARGE)
    trips, loads = result.trips or [], dict.fromkeys(result.open, 0.0)
    for trip in trips:
        loads[trip.depot] += sum(trip.loads)
    full = sum(load > 0.99 * LARGE["depot_capacity"] for load in loads.values())
    long = sum((trip.duration or 0) > 0.97 * LARGE["max_duration"] for trip in trips)
    return {
        "Cost": round(result.cost),
        "Depots, full": f"{len(result.open)}, {full}",
        "Trips, at the limit": f"{len(trips)}, {long}",
        "Bound / best": _bound(result),
        "Seconds": f"{result.seconds:.1f}",
    }


def _locate(instance: Instance, seconds: float) -> Ints:
    """Each client's depot. A cluster of clients goes whole to one of its nearest sites in reach."""
    assert instance.positions is not None
    clients, sites, demand = instance.clients, instance.sites, instance.demand[instance.clients]
    _, cluster = kmeans2(instance.positions[clients], CLUSTERS, minit="points", rng=0)
    cluster = np.unique(cluster, return_inverse=True)[1]
    distances, count = instance.metric.matrix(clients, sites), cluster.max() + 1
    costs, farthest = np.zeros((2, count, len(sites)))
    np.add.at(costs, cluster, 2 * distances * demand[:, None] / LARGE["capacity"])
    np.maximum.at(farthest, cluster, distances)
    near = costs <= np.sort(costs)[:, [NEARBY_SITES - 1]]
    which, site = np.nonzero(near & (2 * farthest + LARGE["service_time"] <= LARGE["max_duration"]))

    program = Program()
    opened = program.variables(instance.opening_cost[sites], integer=True)
    served = program.variables(costs[which, site], integer=True)
    program.constraints(which, served, 1, lower=np.ones(count), upper=np.ones(count))
    program.constraints(
        np.arange(len(site))[:, None], np.c_[served, opened[site]], [1, -1], upper=0
    )
    weights = np.r_[
        np.bincount(cluster, demand)[which], np.full(len(sites), -LARGE["depot_capacity"])
    ]
    program.constraints(np.r_[site, np.arange(len(sites))], np.r_[served, opened], weights, upper=0)
    values = program.solve(Budget(seconds)).values
    assert values is not None, "HiGHS found no assignment in the time."
    return sites[site[values[served] > 0.5]][cluster]


def _pyvrp(instance: Instance, depot: int, clients: Ints, seconds: float) -> float:
    """The cost that PyVRP reaches from one depot, with its defaults."""
    points = np.r_[depot, clients]
    distances: Any = (instance.metric.matrix(points, points) * SCALE).round().astype(np.int64)
    service = int(LARGE["service_time"] * SCALE)
    vehicles = pyvrp.VehicleType(
        len(clients) // 4 + 4,
        [int(LARGE["capacity"])],
        fixed_cost=int(LARGE["trip_cost"] * SCALE),
        shift_duration=int(LARGE["max_duration"] * SCALE),
    )
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in points],
        [
            pyvrp.Client(place, [int(load)], service_duration=service)
            for place, load in enumerate(instance.demand[clients], 1)
        ],
        [pyvrp.Depot(0)],
        [vehicles],
        [distances],
        [distances],
    )
    found = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False)
    return found.cost() / SCALE if found.is_feasible() else math.inf


def _solve(instance: Instance, **parameters: Any) -> Result:
    return locroute.solve("depot-planning", instance, **parameters)


def _warm_up() -> None:
    points = locroute.generate(n=20, sites=5, opening_cost=30)
    _solve(points, capacity=4, depot_capacity=8, max_duration=300)


def _bound(result: Result) -> str:
    return f"{(result.lower_bound or 0) / result.cost:.0%}"
