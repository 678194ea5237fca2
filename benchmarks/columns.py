"""Column generation: the bounds that it gives `best`, and the sizes that it lets `exact` prove."""

import statistics
import threading
import time
from collections.abc import Iterable
from typing import Any, NamedTuple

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
from locroute import Instance, Result

SEED = 29  # The settings were chosen on others.
ROUTING = "location-routing"
PLANNING = "depot-planning"

# Layout, customers, k and Q. Demands are 1 to 10.
GIVEN = [
    ("uniform", 60, 1, 100),
    ("clustered", 80, 2, 45),
    ("uniform", 100, 3, 45),
    ("grid", 100, 1, 30),
    ("ring", 120, 4, 70),
    ("corridor", 120, 2, 50),
]
FIFTY = [
    (layout, 50, k, capacity)
    for layout in ("uniform", "clustered", "ring", "corridor")
    for k, capacity in ((1, 30), (2, 50), (1, 80))
]
THIRTY = [
    (layout, 30, k, capacity)
    for layout in ("uniform", "clustered", "ring", "corridor")
    for k, capacity in ((2, 25), (3, 40), (2, 60))
]
# Layout, k and the longest duration. A stop takes 10, and crossing the square 100.
WORKING_DAYS = [
    ("uniform", 3, 150),
    ("uniform", 1, 220),
    ("clustered", 3, 130),
    ("ring", 4, 120),
    ("corridor", 2, 160),
]


class Case(NamedTuple):
    name: str
    problem: str
    instance: Instance
    terms: dict[str, Any]


@benchmark
def given_depots() -> None:
    """`best` for 20 s. Its cost stands for the optimum, which can only lower the ratio."""
    files = ["A-n32-k5", "B-n50-k7", "E-n76-k10", "X-n101-k25"]
    cases = [*(_generated(*case, given=True) for case in GIVEN), *map(_with_its_depot, files)]
    _mean_ratio(_solved(cases, "best", 20), 0.98)


@benchmark
def working_day() -> None:
    """`best` on 80 customers who are all sites. The duration ends each trip, not Q."""
    cases = []
    for layout, k, duration in every_second("Inputs", WORKING_DAYS):
        instance = locroute.generate(layout, 80, demand="uniform", seed=SEED)
        terms = {"k": k, "max_duration": duration, "service_time": 10, "capacity": 200}
        cases.append(Case(f"{layout}, k = {k}, {duration} long", PLANNING, instance, terms))
    seconds = setting("Seconds each", 10, full=20)
    _mean_ratio(_solved(cases, "best", seconds), 0.95)


@benchmark
def solomon() -> None:
    """`best` for 20 s on Solomon's files, of 100 customers with windows."""
    files = every_second("Files", sorted((data_folder() / "solomon").glob("*.txt")))
    cases = [Case(file.stem, PLANNING, locroute.read(file), {}) for file in files]
    _mean_ratio(_solved(cases, "best", 20), 0.97)


@benchmark
def exact_given() -> None:
    """`exact` for 60 s with given depots: two CVRPLIB files, and twelve inputs of 50 customers."""
    files = _solved(map(_with_its_depot, ["A-n32-k5", "B-n50-k7"]), "exact", 60)
    published = {row["file"]: float(row["value"]) for row in known_values("cvrplib")}
    optima = [published["cvrplib/A-n32-k5.vrp"], published["cvrplib/B-n50-k7.vrp"]]
    is_met = [result.cost for result in files if result.stopped == "optimal"] == optima
    target("both published optima proved", _proved(files), is_met)
    results = _solved((_generated(*case, given=True) for case in FIFTY), "exact", 60)
    target("most inputs of 50 proved", _proved(results), _count_proved(results) > len(results) / 2)


@benchmark
def exact_free() -> None:
    """`exact` for 60 s on twelve inputs of 30 customers, each of them a site."""
    results = _solved((_generated(*case, given=False) for case in THIRTY), "exact", 60)
    target("all proved", _proved(results), _count_proved(results) == len(results))


@benchmark
def prodhon() -> None:
    """`exact` for 60 s on Prodhon's files of 20 and of 50 customers."""
    folder = data_folder() / "lrp"
    small, larger = (
        _solved((Case(file.stem, PLANNING, locroute.read(file), {}) for file in files), "exact", 60)
        for files in (sorted(folder.glob("coord20-*")), sorted(folder.glob("coord50-*")))
    )
    target("those of 20 proved", _proved(small), _count_proved(small) == len(small))
    gap = statistics.mean(result.gap or 0.0 for result in larger)
    target("a mean gap of 2% on those of 50", f"{gap:.2%}; {_proved(larger)}", gap <= 0.02)


@benchmark
def stopping() -> None:
    """`exact` on inputs that it cannot finish, each in a fresh process, stopped several times."""
    _warm_up()
    cases = [("uniform", 150, 4, 45, False), ("uniform", 100, 1, 60, True)]
    moments = setting("Stopped after seconds", [2, 13], full=[2, 5, 8, 13, 40])
    measured = [with_peak_memory(_slowest_stop, case, moments) for case in cases]
    rows = zip(cases, measured, strict=True)
    table(["Input", "Slowest stop", "MB"], ([c, f"{s:.2f} s", f"{mb:.0f}"] for c, (s, mb) in rows))
    seconds, megabytes = map(max, zip(*measured, strict=True))
    is_met = seconds <= 1 and megabytes <= 1_000
    target("Stop within 1 s, and 1 GB", f"{seconds:.2f} s and {megabytes:.0f} MB", is_met)


def _slowest_stop(shape: tuple[str, int, int, float, bool], moments: list[int]) -> float:
    _warm_up()
    case = _generated(*shape[:4], given=shape[4])
    delays = []
    for seconds in moments:
        cancel = threading.Event()
        timer = threading.Timer(seconds, cancel.set)
        began = time.perf_counter()
        timer.start()
        locroute.solve(ROUTING, case.instance, "exact", time_limit=45, cancel=cancel, **case.terms)
        delays.append(time.perf_counter() - began - seconds)
        timer.cancel()
    return max(delays)


def _generated(layout: str, customers: int, k: int, capacity: float, *, given: bool) -> Case:
    """Given depots are further points, drawn as the customers are."""
    instance = locroute.generate(layout, customers + k * given, demand="uniform", seed=SEED + k)
    terms: dict[str, Any] = {"k": k, "capacity": capacity}
    if given:
        terms["open"] = instance.ids[:: len(instance) // k][:k]
    return Case(f"{layout}, {customers}, k = {k}, Q = {capacity}", ROUTING, instance, terms)


def _with_its_depot(name: str) -> Case:
    instance = locroute.read(data_folder() / "cvrplib" / f"{name}.vrp")
    return Case(name, ROUTING, instance, {"k": 1, "open": instance.ids[:1]})


def _solved(cases: Iterable[Case], algorithm: str, seconds: float) -> list[Result]:
    _warm_up()
    results = []

    def row(case: Case) -> list[Any]:
        terms: dict[str, Any] = {**case.terms, "time_limit": seconds}
        result = locroute.solve(case.problem, case.instance, algorithm, **terms)
        results.append(result)
        checked = locroute.verify_bound(case.instance, result) if result.certificate else 0.0
        ratios = [f"{bound / result.cost:.4f}" for bound in (result.lower_bound or 0.0, checked)]
        return [case.name, f"{result.cost:,.1f}", *ratios, result.stopped, f"{result.seconds:.1f}"]

    header = ["Input", "Cost", "Bound / cost", "Checked / cost", "Ended", "Seconds"]
    table(header, map(row, cases))
    return results


def _warm_up() -> None:
    instance = locroute.generate("uniform", 25, demand="uniform")
    locroute.solve(ROUTING, instance, "exact", k=2, capacity=30)


def _mean_ratio(results: list[Result], aim: float) -> None:
    ratios = [(result.lower_bound or 0.0) / result.cost for result in results]
    mean = statistics.mean(ratios)
    measured = f"{mean:.3f} ({min(ratios):.3f}–{max(ratios):.3f}); {_proved(results)}"
    target(f"{aim} of the cost on average", measured, mean >= aim)


def _count_proved(results: list[Result]) -> int:
    return sum(result.stopped == "optimal" for result in results)


def _proved(results: list[Result]) -> str:
    return f"{_count_proved(results)} of {len(results)} proved optimal"
