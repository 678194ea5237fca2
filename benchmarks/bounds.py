"""How close the lower bound for routes comes to the cost, with free depots and every core."""

import itertools
import statistics
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

import locroute
from benchmarks.harness import benchmark, every_second, table, target
from benchmarks.routing import routes, warm_up, without_its_depot
from locroute import Instance

Case = tuple[str, Instance, int, float]

# Layout, customers, k and Q. Demands are 1 to 10.
SMALL = [
    ("uniform", 40, 2, 30),
    ("uniform", 60, 3, 120),
    ("clustered", 80, 3, 45),
    ("uniform", 100, 4, 45),
    ("uniform", 100, 10, 20),
    ("ring", 120, 5, 70),
    ("corridor", 120, 3, 50),
    ("clustered", 150, 5, 60),
    ("uniform", 150, 2, 90),
]
LARGE = [("uniform", 10_000, 25, 100), ("clustered", 10_000, 50, 60)]
# Layout, customers, candidate sites (or all the customers), Q and a depot's cost.
PLANS = [
    ("uniform", 500, None, 45, 100),
    ("clustered", 1_000, None, 100, 30),
    ("uniform", 2_000, None, 80, 150),
    ("corridor", 3_000, 100, 100, 200),
    ("uniform", 10_000, 200, 100, 200),
]
CVRPLIB = ["X-n251-k28", "X-n401-k29", "X-n655-k131", "X-n1001-k43"]


@benchmark
def small() -> None:
    """Up to 150 customers, 10 s. The last three rows have real-valued demands."""
    cases = [_generated(*case) for case in SMALL]
    for name, points, k, capacity in cases[2:5]:
        blurred = points.demand - np.random.default_rng(0).uniform(0, 0.9, len(points))
        cases.append((f"{name}, real", replace(points, demand=blurred), k, capacity))
    ratios = _ratios(cases, 10)
    target("0.96 of the cost on average", _summary(ratios), statistics.mean(ratios) >= 0.96)


@benchmark
def cvrplib() -> None:
    """CVRPLIB's customers and capacities without their depots, 10 s."""
    cases = every_second("Cases", itertools.product(CVRPLIB, (5, 10, 20)))
    ratios = _ratios((without_its_depot(name, k) for name, k in cases), 10)
    met = statistics.mean(ratios) >= 0.82 and min(ratios) >= 0.75
    target("0.82 of the cost on average, and none below 0.75", _summary(ratios), met)


@benchmark
def large() -> None:
    """10,000 customers, 60 s."""
    ratios = _ratios((_generated(*case) for case in LARGE), 60)
    target("0.75 of the cost", _summary(ratios), min(ratios) >= 0.75)


@benchmark
def plans() -> None:
    """`depot-planning` with any number of depots, 10 s."""
    warm_up()
    rows, ratios = [], []
    for layout, n, sites, capacity, cost in every_second("Inputs", PLANS):
        size, apart = n + (sites or 0), {"sites": sites} if sites else {}
        instance = locroute.generate(layout, size, demand="uniform", seed=7, **apart)
        result = locroute.solve("depot-planning", instance, capacity=capacity, depot_cost=cost)
        ratios.append((result.lower_bound or 0) / result.cost)
        rows.append([f"{layout}, {n:,}", sites or n, len(result.open), f"{ratios[-1]:.3f}"])
    table(["Customers", "Sites", "Depots", "Bound / best"], rows)
    print(f"\n{_summary(ratios)}")


def _generated(layout: str, n: int, k: int, capacity: float) -> Case:
    return f"{layout}, {n:,}", locroute.generate(layout, n, demand="uniform", seed=7), k, capacity


def _ratios(cases: Iterable[Case], seconds: float) -> list[float]:
    warm_up()
    ratios = []

    def row(name: str, instance: Instance, k: int, capacity: float) -> list[Any]:
        result = routes(instance, k=k, capacity=capacity, time_limit=seconds)
        ratios.append((result.lower_bound or 0) / result.cost)
        figures = [f"{result.cost:,.1f}", f"{ratios[-1]:.3f}", f"{result.seconds:.1f}"]
        return [name, k, f"{capacity:g}", *figures]

    table(["Points", "k", "Q", "best", "Bound / best", "Seconds"], (row(*case) for case in cases))
    return ratios


def _summary(ratios: list[float]) -> str:
    return f"{statistics.mean(ratios):.3f} on average ({min(ratios):.3f}–{max(ratios):.3f})"
