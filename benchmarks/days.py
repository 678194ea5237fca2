"""Delivery days beside PyVRP on the same model, with one core each."""

import itertools
import math
import statistics
import time
from pathlib import Path
from typing import Any

import numpy as np

import locroute
from benchmarks.harness import (
    benchmark,
    data_folder,
    every_second,
    known_values,
    setting,
    table,
    target,
    with_peak_memory,
)
from benchmarks.routers import pyvrp_day
from locroute import Budget, Instance, Result
from locroute.core import Ints
from locroute.core.highs.program import Program

NEAR_THE_TARGET = ("vrptw", "mdvrptw")  # The short run keeps these sets whole.
# The search's settings were chosen on these files, and the others are reported apart.
TUNED_ON = {
    "solomon": ("C104", "R101", "R204", "RC108"),
    "vrptw": ("C1_10_2", "R2_10_1", "RC1_10_5"),
    "mdvrptw": ("PR11A", "PR18B"),
    "hfvrp": ("X101-FSMFD", "X115-HVRP", "X167-FSMF", "X261-HD"),
    "multitrip": ("C202R0.25", "R2_2_01R0.25"),
}

# Generated days, in minutes. The points lie in a square that takes 100 minutes to cross.
DAY = 600
WINDOW = 120
SERVICE = 10
CAPACITY = 60
VEHICLE_COST = 60
DEPOT_COSTS = (100, 250)
LAYOUTS = ("uniform", "clustered", "ring")
SEED = 101  # The settings were chosen on others.


@benchmark
def solomon() -> None:
    """Solomon's files, of 100 customers with windows. Our time includes the bound."""
    _beside_pyvrp("solomon", "within 0.1% of PyVRP", 0.001)


@benchmark
def vrptw() -> None:
    """Gehring and Homberger's files, of 1,000 customers with windows."""
    _beside_pyvrp("vrptw", "1.5% cheaper than PyVRP", -0.015)


@benchmark
def mdvrptw() -> None:
    """Vidal et al.'s files, with windows, a longest duration, and vehicles at each depot."""
    _beside_pyvrp("mdvrptw", "1.5% cheaper than PyVRP", -0.015)


@benchmark
def hfvrp() -> None:
    """Pessoa, Sadykov and Uchoa's files, with several types of vehicle."""
    _beside_pyvrp("hfvrp", "no dearer than PyVRP", 0.0)


@benchmark
def multitrip() -> None:
    """Yang's files, with windows and reloading.

    Both solvers ignore the release times, which the published values keep.
    """
    _beside_pyvrp("multitrip", "no dearer than PyVRP", 0.0)


def _seconds_each() -> float:
    return setting("Seconds for each solver", 10, full=20)


def _beside_pyvrp(folder: str, claim: str, aim: float) -> None:
    files = sorted(file for file in (data_folder() / folder).iterdir() if file.suffix != ".sol")
    untuned_files = [file for file in files if file.stem not in TUNED_ON[folder]]
    tuned_files = [file for file in files if file.stem in TUNED_ON[folder]]
    if folder not in NEAR_THE_TARGET:
        untuned_files = every_second("Files not tuned on", untuned_files)
        tuned_files = every_second("Files tuned on", tuned_files)
    seconds = _seconds_each()
    published = {Path(row["file"]).name: float(row["value"]) for row in known_values(folder)}
    differences: dict[bool, list[float]] = {True: [], False: []}
    _warm_up()

    def row(file: Path) -> list[Any]:
        instance = locroute.read(file)
        ours = _solve(instance, seconds)
        depots = instance.index(ours.parameters["open"])
        theirs = pyvrp_day(instance, depots, ours.parameters, seconds)
        is_tuned = file.stem in TUNED_ON[folder]
        differences[is_tuned].append(ours.cost / theirs - 1 if theirs < math.inf else math.nan)
        value = published.get(file.name)
        gaps = [f"{cost / value - 1:+.2%}" if value else "" for cost in (ours.cost, theirs)]
        figures = [f"{ours.cost:,.1f}", f"{theirs:,.1f}", f"{differences[is_tuned][-1]:+.2%}"]
        return [file.stem, "yes" if is_tuned else "no", *figures, *gaps, _bound(ours)]

    header = ["File", "Tuned on", "best", "PyVRP", "Beside it", "best above published"]
    table([*header, "PyVRP above published", "Bound / best"], map(row, untuned_files + tuned_files))
    tuned = np.nanmean(differences[True])
    others = np.nanmean(differences[False])
    measured = f"{others:+.2%} on the other files, and {tuned:+.2%} on those tuned on"
    target(f"always feasible, and {claim}", measured, bool(max(tuned, others) <= aim))


@benchmark
def sites() -> None:
    """300 customers with windows of two hours, and 15 candidate sites.

    The peer first solves facility location by HiGHS, where each customer pays for its part of a
    vehicle out and back. PyVRP then routes from all those depots at once in the rest of the time.
    """
    _warm_up()
    cases = every_second("Inputs", itertools.product(DEPOT_COSTS, LAYOUTS))
    seconds = _seconds_each()
    savings = []

    def row(layout: str, depot_cost: int) -> list[Any]:
        instance = _generated(layout, 300, 15, depot_cost, SEED + depot_cost)
        ours = _solve(instance, seconds)
        began = time.perf_counter()
        depots = _located(instance, seconds / 3)
        left = seconds - (time.perf_counter() - began)
        theirs = pyvrp_day(instance, depots, ours.parameters, left)
        savings.append(1 - ours.cost / theirs)
        costs = [f"{ours.cost:,.1f}", len(ours.open), f"{theirs:,.1f}", len(depots)]
        return [layout, depot_cost, *costs, f"{savings[-1]:.1%}", _bound(ours)]

    header = ["Points", "A depot", "best", "Depots", "Peer", "Its depots", "Cheaper", "Bound"]
    table(header, (row(layout, cost) for cost, layout in cases))
    mean = statistics.mean(savings)
    measured = f"{mean:.1%} on average, and at least {min(savings):.1%}"
    target("3% cheaper than locating and then PyVRP", measured, mean >= 0.03)


@benchmark
def large() -> None:
    """10,000 customers with windows of two hours, and 30 candidate sites, on one core."""
    _warm_up()  # Compiled here, the kernels cost the measured process no memory to compile.
    figures, megabytes = with_peak_memory(_solve_large, setting("Seconds", 30, full=60))
    table([*figures, "MB"], [[*figures.values(), round(megabytes)]])
    target("feasible, under 1 GB", f"feasible, in {megabytes:,.0f} MB", megabytes < 1_000)


def _solve_large(seconds: float) -> dict[str, Any]:
    result = _solve(_generated("clustered", 10_000, 30, 1_000, SEED), seconds)
    return {
        "Cost": round(result.cost),
        "Depots": len(result.open),
        "Vehicles": len(result.trips or []),
        "Bound / best": _bound(result),
        "Seconds": f"{result.seconds:.1f}",
    }


def _generated(layout: str, customers: int, sites: int, depot_cost: float, seed: int) -> Instance:
    points = locroute.generate(
        layout, customers + sites, demand="uniform", sites=sites, opening_cost=depot_cost, seed=seed
    )
    assert points.positions is not None
    is_site = points.is_site
    starts = np.random.default_rng(seed).integers(0, DAY - 2 * WINDOW, len(points))
    return Instance.from_points(
        points.positions,
        points.demand,
        roles=np.where(is_site, "site", "client").tolist(),
        opening_cost=points.opening_cost,
        service_time=np.where(is_site, 0, SERVICE),
        window_start=np.where(is_site, 0, starts).tolist(),
        window_end=np.where(is_site, DAY, starts + WINDOW).tolist(),
        fleet=[{"type": "van", "capacity": CAPACITY, "fixed_cost": VEHICLE_COST}],
    )


def _located(instance: Instance, seconds: float) -> Ints:
    """The depots of an optimal facility location. A client may use a site that can be on time."""
    assert instance.windows
    clients = instance.clients
    sites = instance.sites
    distances = instance.metric.matrix(clients, sites)
    costs = 2 * distances * instance.demand[clients, None] / CAPACITY
    client, site = np.nonzero(distances <= instance.windows.end[clients, None])

    program = Program()
    opened = program.variables(instance.opening_cost[sites], integer=True)
    served = program.variables(costs[client, site])
    once = np.ones(len(clients))
    program.constraints(client, served, 1, lower=once, upper=once)
    pairs = np.arange(len(site))[:, None]
    program.constraints(pairs, np.c_[served, opened[site]], [1, -1], upper=0)
    values = program.solve(Budget(seconds, threads=1)).values
    assert values is not None, "HiGHS found no depots in the time."
    return sites[values[opened] > 0.5]


def _solve(instance: Instance, seconds: float) -> Result:
    """`solve` checks its answer, and raises if there is none."""
    return locroute.solve("depot-planning", instance, time_limit=seconds, threads=1)


def _warm_up() -> None:
    _solve(_generated("uniform", 40, 4, 100, 0), 1.0)


def _bound(result: Result) -> str:
    return f"{(result.lower_bound or 0) / result.cost:.0%}"
