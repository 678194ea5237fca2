"""Time and memory of the algorithms as inputs grow. The catalog's limits rest on this."""

from functools import cache
from typing import Any

import locroute
from benchmarks.harness import (
    benchmark,
    peak_megabytes,
    setting,
    table,
    target,
    timed,
    with_peak_memory,
)
from locroute import Infeasible, InputError, Instance
from locroute.catalog import PROBLEMS

SECONDS = 3
USUAL = 1_000
SIZES = (12, 16, 20, 30, 50, 100, 200, 500, 1_000, 1_500, 2_000, 5_000, 10_000, 50_000, 200_000)


@cache
def _instance(n: int, tree: bool, prices: bool) -> Instance:
    layout = "tree" if tree else "clustered"
    return locroute.generate(layout, n, demand="uniform", opening_cost=n**0.5 * 5 * prices)


def _question(problem: str, algorithm: str, n: int) -> tuple[Instance, dict[str, Any]]:
    prices = problem in ("cable-location", "multi-cable", "depot-planning")
    instance, entry = _instance(n, algorithm == "tree-dp", prices), PROBLEMS[problem]
    suggested = entry.suggest(instance, {})
    takes = entry.algorithm(algorithm).keywords
    return instance, {name: value for name, value in suggested.items() if name in takes}


def _sizes(problem: str, algorithm: str) -> list[int]:
    """The usual size, ten times that, and the largest accepted; smaller if those are refused."""
    entry = PROBLEMS[problem].algorithm(algorithm)
    largest = max(n for n in SIZES if not entry.refusal(*_question(problem, algorithm, n)))
    usual = max(2, min(USUAL, largest // 10))
    return [usual, min(10 * usual, largest), largest]


def _measure(problem: str, algorithm: str, sizes: list[int]) -> dict[int, tuple[float, str]]:
    figures = {}
    for n in dict.fromkeys([11, *sizes]):  # The first only loads the compiled code.
        instance, values = _question(problem, algorithm, n)
        outcome, seconds = timed(_outcome, problem, instance, algorithm, values)
        figures[n] = seconds, f"{n:,}: {seconds:.1f} s, {peak_megabytes():.0f} MB{outcome}"
    return {n: figures[n] for n in sizes}


def _outcome(problem: str, instance: Instance, algorithm: str, values: dict[str, Any]) -> str:
    limit = 0.2 if len(instance) == 11 else SECONDS
    try:
        result = locroute.solve(problem, instance, algorithm, time_limit=limit, **values)
    except (InputError, Infeasible):
        return ", no answer"
    return "*" * (result.stopped == "time-limit")


@benchmark
def growing() -> None:
    """Clustered points, the app's suggested parameters, the bound included, and a limit of 3 s.

    Each cell gives the points, the wall time and the peak memory of the whole process. A star marks
    a run that the limit cut.
    """
    times: list[float] = []
    every = [(name, entry.name) for name in PROBLEMS for entry in PROBLEMS[name].algorithms]
    only_best = setting("Algorithms", "best", full="all") == "best"
    runs = [(problem, name) for problem, name in every if name == "best" or not only_best]

    def row(problem: str, algorithm: str) -> list[str]:
        sizes = _sizes(problem, algorithm)
        figures, _ = with_peak_memory(_measure, problem, algorithm, sizes)
        times.extend(seconds for seconds, _ in figures.values())
        return [f"`{problem}`", f"`{algorithm}`", *(figures[n][1] for n in sizes)]

    table(
        ["Problem", "Algorithm", "Usual size", "Ten times", "Largest accepted"],
        (row(*run) for run in runs),
    )
    slowest = max(times)
    target("the limit is kept to within 20%", f"at most {slowest:.2f} s", slowest <= 1.2 * SECONDS)
