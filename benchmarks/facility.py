"""Facility location: published optima, spopt as the peer, and a large input."""

import csv
import importlib
import statistics
from typing import Any

import numpy as np

import locroute
from benchmarks.harness import (
    Absent,
    benchmark,
    data_folder,
    every_second,
    known_values,
    table,
    target,
    timed,
    with_peak_memory,
)
from locroute import Instance, Result

SEED = 101  # The settings were chosen on others.
PEER_SECONDS = 120
SAME = 1e-6


def _solve(instance: Instance, **keywords: Any) -> Result:
    return locroute.solve("facility-location", instance, **keywords)


def _warm_up() -> None:
    instance = locroute.generate("uniform", 60, demand="uniform", opening_cost=300)
    capacity = instance.demand.sum() / 4.8
    for objective in ("cost", "farthest"):
        _solve(instance, objective=objective, k=5, depot_capacity=capacity, time_limit=1)


def _above(result: Result, value: float) -> list[str]:
    bound = f"{(result.lower_bound or 0) / value:.2%}"
    return [f"{result.cost / value - 1:.3%}", bound, result.stopped, f"{result.seconds:.2f}"]


_ABOVE = ["Above the published value", "Bound / that", "Stopped", "Seconds"]


@benchmark
def cflp() -> None:
    """OR-Library's capacitated files with split demands: 10 s each, and 30 s for capa.

    Some copies of these files are damaged, so the optimum here need not be the published one.
    Each answer is therefore measured against the bound that `verify_bound` confirms.
    """
    _warm_up()
    gaps: dict[bool, list[float]] = {True: [], False: []}

    def row(known: dict[str, str]) -> list[Any]:
        instance = locroute.read(data_folder() / known["file"])
        capacity = known["parameter"].partition("=")[2]
        terms = {"depot_capacity": float(capacity), "time_limit": 30} if capacity else {}
        result = _solve(instance, split=True, **terms)
        gap = result.cost / locroute.verify_bound(instance, result) - 1
        gaps[bool(capacity)].append(gap)
        return [known["file"], capacity, *_above(result, float(known["value"])), f"{gap:.4%}"]

    table(["File", "Capacity", *_ABOVE, "Above the checked bound"], map(row, known_values("cflp")))
    proved = sum(gap < SAME for gap in gaps[False])
    target("every optimum proved", f"{proved} of {len(gaps[False])}", proved == len(gaps[False]))
    target("capa within 0.05%", f"{max(gaps[True]):.3%} at worst", max(gaps[True]) <= 0.0005)


@benchmark
def pmedcap() -> None:
    """Osman and Christofides' capacitated p-median files, with whole demands. 10 s each."""
    _warm_up()
    gaps = []

    def row(known: dict[str, str]) -> list[Any]:
        result = _solve(locroute.read(data_folder() / known["file"]))
        gaps.append(result.cost / float(known["value"]) - 1)
        return [known["file"], *_above(result, float(known["value"]))]

    table(["File", *_ABOVE], map(row, every_second("Files", known_values("pmedcap"))))
    mean = statistics.mean(gaps)
    target("0.1% above the optima", f"{mean:.3%} on average", mean <= 0.001)


@benchmark
def p_center() -> None:
    """The farthest distance on OR-Library's pmed graphs, with each file's p. 10 s each."""
    _warm_up()
    proved = []

    def row(known: dict[str, str]) -> list[Any]:
        result = _solve(locroute.read(data_folder() / known["file"]), objective="farthest")
        proved.append(result.stopped == "optimal" and result.cost == float(known["value"]))
        return [known["file"], *_above(result, float(known["value"]))]

    with (data_folder() / "pcenter_values.csv").open(newline="") as file:
        table(["File", *_ABOVE], map(row, csv.DictReader(file)))
    target("every optimum proved", f"{sum(proved)} of {len(proved)}", all(proved))


@benchmark
def spopt() -> None:
    """500 clients and 100 sites beside spopt with HiGHS, for each objective, one thread each.

    spopt's time includes building its model, and ours the distances and the check. It has 120 s.
    """
    try:
        models = importlib.import_module("spopt.locate")
        pulp = importlib.import_module("pulp")
    except ImportError:
        raise Absent("spopt is not installed: pip install spopt") from None
    _warm_up()
    layouts = ("uniform", "clustered")
    ratios: dict[str, list[float]] = {}
    agreed = []

    def row(layout: str, objective: str) -> list[Any]:
        instance = locroute.generate(layout, 600, demand="uniform", sites=100, seed=SEED)
        distances = instance.metric.matrix(instance.clients, instance.sites)
        demand = instance.demand[instance.clients]
        nearest = distances.min(axis=1)
        within = float(np.quantile(distances, 0.05))
        radius = max(within, 1.2 * nearest.max())
        questions: dict[str, tuple[dict[str, Any], Any, tuple[Any, ...]]] = {
            "cost": ({"k": 10}, models.PMedian, (demand, 10)),
            "farthest": ({"k": 10}, models.PCenter, (10,)),
            "fewest": ({"radius": radius}, models.LSCP, (radius,)),
            "coverage": ({"k": 10, "within": within}, models.MCLP, (demand, within, 10)),
        }
        terms, model, arguments = questions[objective]

        def peer() -> float:
            solver = pulp.HiGHS(msg=False, timeLimit=PEER_SECONDS, threads=1, gapRel=SAME)
            solved = model.from_cost_matrix(distances, *arguments).solve(solver, results=False)
            value = solved.problem.objective.value()
            return demand.sum() - value if objective == "coverage" else value

        ours, seconds = timed(_solve, instance, objective=objective, threads=1, **terms)
        value, peer_seconds = timed(peer)
        is_same = abs(ours.cost - value) <= SAME * max(value, 1)
        is_cut = peer_seconds >= PEER_SECONDS and ours.cost < value
        agreed.append(ours.stopped == "optimal" and (is_same or is_cut))
        ratios.setdefault(objective, []).append(peer_seconds / seconds)
        values = [f"{ours.cost:,.6g}", f"{value:,.6g}"]
        times = [f"{seconds:.3f}", f"{peer_seconds:.2f}", f"{peer_seconds / seconds:.1f}"]
        return [objective, layout, *values, *times]

    objectives = ("cost", "farthest", "fewest", "coverage")
    header = ["Objective", "Points", "best", "spopt", "Seconds", "spopt's", "As fast"]
    table(header, (row(layout, each) for each in objectives for layout in layouts))
    target(
        "the same value, or a better one where spopt's time ran out",
        f"{sum(agreed)} of {len(agreed)}",
        all(agreed),
    )
    for objective, found in ratios.items():
        target(f"{objective} ten times as fast", f"at least {min(found):.1f}", min(found) >= 10)


@benchmark
def large() -> None:
    """20,000 clients and 500 sites of several sizes, whose capacities bind. 60 s each."""
    _warm_up()
    gaps = []
    peaks = []

    def row(layout: str, tightness: float, split: bool) -> list[Any]:
        (gap, *figures), megabytes = with_peak_memory(_solve_large, layout, tightness, split)
        gaps.append(gap)
        peaks.append(megabytes)
        return [layout, "split" if split else "whole", f"{gap:.2%}", *figures, round(megabytes)]

    cases = every_second("Inputs", [("uniform", 10, True), ("clustered", 4, False)])
    header = ["Points", "Demands", "Above the bound", "Open", "Full", "Seconds", "MB"]
    table(header, (row(*case) for case in cases))
    measured = f"{max(gaps):.2%} and {max(peaks):,.0f} MB at worst"
    target("within 1% of the bound, under 1 GB", measured, max(gaps) <= 0.01 and max(peaks) < 1_000)


def with_capacities(layout: str, clients: int, sites: int, tightness: float, seed: int) -> Instance:
    """All the sites hold `tightness` times the demand. A site's price grows with its size's root.

    The prices are so high that with no capacities far fewer sites would open.
    """
    points = locroute.generate(layout, clients + sites, demand="uniform", sites=sites, seed=seed)
    assert points.positions is not None
    random = np.random.default_rng(seed)
    sizes = random.uniform(0.5, 1.5, len(points))
    capacity = tightness * points.demand.sum() / sites
    spacing = np.ptp(points.positions) * np.sqrt(tightness / sites)
    return Instance.from_points(
        points.positions,
        points.demand,
        roles=np.where(points.is_site, "site", "client").tolist(),
        opening_cost=capacity * spacing * np.sqrt(sizes) * random.uniform(0.4, 0.6, len(points)),
        site_capacity=(capacity * sizes).round(),
    )


def _solve_large(layout: str, tightness: float, split: bool) -> list[Any]:
    instance = with_capacities(layout, 20_000, 500, tightness, SEED)
    result = _solve(instance, split=split, time_limit=60)
    flows = result.flows or []
    sites = instance.index(flow.site for flow in flows)
    loads = np.bincount(sites, [flow.amount for flow in flows], len(instance))
    full = int((loads >= 0.99 * instance.capacities).sum())
    return [result.gap, len(result.open), full, f"{result.seconds:.1f}"]
