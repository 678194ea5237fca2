"""Location-routing beside PyVRP and hygese, at scale, and under time limits."""

import importlib.util
import multiprocessing
import statistics
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import locroute
from benchmarks.harness import (
    FULL,
    Absent,
    benchmark,
    data_folder,
    every_second,
    known_values,
    setting,
    table,
    target,
    timed,
    with_peak_memory,
)
from benchmarks.routers import hygese_length, pyvrp_length
from locroute import Instance, Result
from locroute.core import Ints

SECONDS = 5.0
X_SECONDS = 10.0

# Layout, customers, k and Q. Demands are 1 to 10.
RANDOM = [
    ("uniform", 100, 5, 50),
    ("clustered", 200, 10, 60),
    ("uniform", 400, 20, 80),
    ("clustered", 700, 5, 100),
    ("uniform", 1_000, 10, 120),
]
CVRPLIB = [("X-n101-k25", 5), ("X-n251-k28", 10), ("X-n401-k29", 10), ("X-n655-k131", 20)]
CVRPLIB += [("X-n1001-k43", 15)]


@benchmark
def free_depots() -> None:
    """`best` for 5 s on one core, beside locating first and routing second with 15 s of PyVRP.

    The peer opens the optimal weighted k-median, gives each customer to the nearest depot, and
    divides its time among the depots by their customers. It too serves a depot's own demand free.
    CVRPLIB rows use the file's customers and capacity without its depot. Our time includes the
    lower bound.
    """
    warm_up()
    cases = [
        (f"{layout}, {n:,}", locroute.generate(layout, n, demand="uniform", seed=2), k, float(load))
        for layout, n, k, load in RANDOM
    ]
    cases += [without_its_depot(name, k) for name, k in CVRPLIB]
    cases = every_second("Inputs", cases)
    ratios = []

    def row(name: str, instance: Instance, k: int, capacity: float) -> list[Any]:
        ours = routes(instance, k=k, capacity=capacity, time_limit=SECONDS, threads=1)
        peer = _locate_then_route(instance, k, capacity, 3 * SECONDS)
        ratios.append(ours.cost / peer)
        lengths = [f"{cost:,.1f}" for cost in (ours.details["paper"]["cost"], peer, ours.cost)]
        return [name, k, *lengths, f"{ratios[-1]:.3f}", f"{ours.seconds:.1f}"]

    header = ["Points", "k", "tree-split", "k-median, PyVRP", "best", "best / peer", "Seconds"]
    table(header, (row(*case) for case in cases))
    measured = f"{statistics.mean(ratios):.3f} of its length ({min(ratios):.3f}–{max(ratios):.3f})"
    target("shorter than the k-median and PyVRP", measured, max(ratios) < 1)


def without_its_depot(name: str, k: int) -> tuple[str, Instance, int, float]:
    whole = locroute.read(data_folder() / "cvrplib" / f"{name}.vrp")
    return name, whole.subset(whole.clients), k, whole.defaults["capacity"]


def _locate_then_route(instance: Instance, k: int, capacity: float, seconds: float) -> float:
    medians = locroute.solve("median-forest", instance, "exact", k=k, time_limit=120)
    if medians.stopped != "optimal":
        raise RuntimeError("The k-median was not proved optimal, so this is not the stated peer.")
    depots, length = instance.index(medians.open), 0.0
    homes = instance.metric.nearest(np.arange(len(instance)), depots)[1]
    for depot in depots.tolist():
        if len(served := np.setdiff1d(np.flatnonzero(homes == depot), depots)):
            own, share = instance.subset(np.r_[depot, served]), len(served) / (len(instance) - k)
            length += pyvrp_length(own, np.array([0]), capacity, share * seconds)
    return length


@benchmark
def x_files() -> None:
    """CVRPLIB's X files with their own depots, 10 s each. Our time includes the lower bound.

    First `best` has all the cores. Then it has one, as do `hygese` and PyVRP, and two runs go on at
    a time. That half needs `pip install hygese`.
    """
    known = known_values("cvrplib")
    published = {row["file"]: float(row["value"]) for row in known if _is_x(row)}
    warm_up()
    _on_all_cores(published)
    print()
    _on_one_core(published)


def _is_x(known: dict[str, str]) -> bool:
    return "/X-" in known["file"]


def _on_all_cores(published: dict[str, float]) -> None:
    gaps = []

    def row(file: str, value: float) -> list[Any]:
        ours = routes(locroute.read(data_folder() / file), time_limit=X_SECONDS)
        gaps.append(ours.cost / value - 1)
        figures = [f"{value:,.0f}", f"{ours.cost:,.0f}", f"{gaps[-1]:+.2%}", f"{ours.seconds:.1f}"]
        return [file, *figures, bound_share(ours)]

    header = ["File", "Published", "best, all cores", "Above it", "Seconds", "Bound / best"]
    table(header, (row(*known) for known in published.items()))
    mean = statistics.mean(gaps)
    target("0.3% above the published values", f"{mean:.2%} on average", mean <= 0.003)
    target("none above 0.8%", f"{max(gaps):.2%}", max(gaps) <= 0.008)


def _on_one_core(published: dict[str, float]) -> None:
    if not importlib.util.find_spec("hygese"):
        raise Absent("the peer is absent: pip install hygese")
    solvers = [_our_length, hygese_length, pyvrp_length]
    with ProcessPoolExecutor(2, multiprocessing.get_context("forkserver")) as pool:
        runs = [
            [pool.submit(_on_file, each, file, X_SECONDS) for each in solvers] for file in published
        ]
        lengths = np.array([[run.result() for run in row] for row in runs])
    gaps = lengths / np.array(list(published.values()))[:, None] - 1
    rows = zip([*published, "Mean"], [*gaps, gaps.mean(axis=0)], strict=True)
    table(
        ["File", "best, one core", "hygese", "PyVRP"],
        ([name, *(f"{gap:.2%}" for gap in row)] for name, row in rows),
    )
    mean = gaps[:, 0].mean()
    claim = "on one core, at most 0.35% above the published values"
    target(claim, f"{mean:.2%} on average", mean <= 0.0035)


def _on_file(solver: Callable[..., float], file: str, seconds: float) -> float:
    instance = locroute.read(data_folder() / file)
    depots = instance.index(instance.defaults["open"])
    return solver(instance, depots, instance.defaults["capacity"], seconds)


def _our_length(instance: Instance, depots: Ints, capacity: float, seconds: float) -> float:
    posed = {"open": instance.ids_of(depots), "capacity": capacity}
    return routes(instance, **posed, time_limit=seconds, threads=1).cost


@benchmark
def pinned_depots() -> None:
    """`best` with the files' own depots beside PyVRP alone, one core and five seconds each.

    Neither limits the fleet, as some published values do. Files that limit the duration are left to
    `planning.cordeau`. The short run also leaves the X files to `routing.x_files`.
    """
    warm_up()
    published = known_values("cvrplib") + known_values("mdvrp")
    published = [known for known in published if "limit=" not in known["parameter"]]
    published = every_second("Files", (known for known in published if FULL or not _is_x(known)))
    ratios, gaps = [], []

    def row(file: str, value: float) -> list[Any]:
        instance = locroute.read(data_folder() / file)
        ours = routes(instance, time_limit=SECONDS, threads=1)
        depots, capacity = instance.index(instance.defaults["open"]), instance.defaults["capacity"]
        peer = pyvrp_length(instance, depots, capacity, SECONDS)
        ratios.append(ours.cost / peer - 1)
        gaps.append(ours.cost / value - 1)
        above = [f"{gap:+.2%}" for gap in (peer / value - 1, gaps[-1], ratios[-1])]
        return [file, f"{value:,g}", *above, f"{ours.seconds:.1f}", bound_share(ours)]

    header = ["File", "Published", "PyVRP above it", "best above it", "best above PyVRP", "Seconds"]
    rows = (row(known["file"], float(known["value"])) for known in published)
    table([*header, "Bound / best"], rows)
    mean = statistics.mean(ratios)
    measured = (
        f"{mean:+.2%} on average and {max(ratios):+.2%} at worst; "
        f"{statistics.mean(gaps):.2%} above the published values"
    )
    target("within 0.3% of PyVRP alone", measured, mean <= 0.003)


@benchmark
def large() -> None:
    """20,000 clustered customers with demands of 1 to 10, k = 50, Q = 200."""
    warm_up()  # Compiled here, the kernels cost the measured process no memory to compile.
    limit = setting("Seconds", 30, full=60)
    (cost, paper, bound, seconds), megabytes = with_peak_memory(_solve_large, limit)
    saving = 1 - cost / paper
    table(
        ["tree-split", "best", "Shorter by", "Bound / best", "Seconds", "MB"],
        [
            [
                f"{paper:,.0f}",
                f"{cost:,.0f}",
                f"{saving:.1%}",
                bound,
                f"{seconds:.1f}",
                round(megabytes),
            ]
        ],
    )
    measured = f"{saving:.1%} shorter in {seconds:.0f} s and {megabytes:,.0f} MB"
    met = saving >= 0.08 and megabytes < 2_000 and seconds <= 1.2 * limit
    target("feasible, at least 8% shorter than tree-split, under 2 GB", measured, met)


def _solve_large(limit: float) -> tuple[float, float, str, float]:
    warm_up()
    instance = locroute.generate("clustered", 20_000, demand="uniform")
    result, seconds = timed(routes, instance, k=50, capacity=200, time_limit=limit)
    return result.cost, result.details["paper"]["cost"], bound_share(result), seconds


@benchmark
def time_limits() -> None:
    """Wall time of `solve` with its check under a limit of 2 s, and from cancelling to the end."""
    warm_up()
    towns = locroute.read(data_folder() / "points" / "2014_us_cities.csv")
    cases: list[tuple[str, Instance, dict[str, Any]]] = [
        ("US towns", towns, {"k": 10, "capacity": 9e6}),
        ("US towns, split", towns, {"k": 10, "capacity": 5e5, "split": True}),
    ]
    for n in (500, 20_000, 100_000):
        points = locroute.generate("clustered", n, demand="uniform")
        cases.append((f"{n:,} clustered", points, {"k": 20, "capacity": 200}))
    times, delays = [], []

    def row(name: str, instance: Instance, posed: dict[str, Any]) -> list[str]:
        result, seconds = timed(routes, instance, time_limit=2, **posed)
        cancel = threading.Event()
        threading.Timer(2.0, cancel.set).start()
        _, until_stopped = timed(routes, instance, time_limit=60, cancel=cancel, **posed)
        times.append(seconds)
        delays.append(until_stopped - 2.0)
        saving = 1 - result.cost / result.details["paper"]["cost"]
        return [name, f"{seconds:.2f}", f"{saving:.1%}", f"{delays[-1]:.2f}"]

    header = ["Points", "Seconds", "Shorter than tree-split", "Seconds to cancel"]
    table(header, (row(*case) for case in cases))
    target("a limit of 2 s is kept to within 20%", f"{max(times):.2f} s", max(times) <= 2.4)
    target("cancelling takes about a second", f"{max(delays):.2f} s", max(delays) <= 1.2)


def routes(instance: Instance, **parameters: Any) -> Result:
    return locroute.solve("location-routing", instance, **parameters)


def warm_up() -> None:
    routes(locroute.generate(n=40), k=3, capacity=5)
    routes(locroute.generate(n=600), k=3, capacity=5, split=True, time_limit=1)


def bound_share(result: Result) -> str:
    return f"{(result.lower_bound or 0) / result.cost:.0%}"
