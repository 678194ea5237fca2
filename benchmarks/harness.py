"""What every benchmark shares: timing, the public data, and printing Markdown tables.

The targets are set for whole sets and long limits, which take hours. FULL=1 in the environment runs
those. Without it, a part shortens itself by `every_second` and `setting`, which say so.
"""

import csv
import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

BENCHMARKS: dict[str, Callable[[], None]] = {}
FULL = os.environ.get("FULL") == "1"

shortened: list[str] = []  # What the running part has cut.


class Absent(Exception):
    """Something that a benchmark needs is not on this machine."""


def benchmark(function: Callable[[], None]) -> Callable[[], None]:
    """Register a function under the name `module.function`. Its docstring states the method."""
    BENCHMARKS[f"{function.__module__.rpartition('.')[2]}.{function.__name__}"] = function
    return function


def setting(name: str, short: T, *, full: T) -> T:
    """The value for this run, which is also printed."""
    if FULL or short == full:
        print(f"{name}: {full}.\n", flush=True)
        return full
    print(f"{name}: {short} (with FULL=1: {full}).\n", flush=True)
    shortened.append(name)
    return short


def every_second(name: str, items: Iterable[T]) -> list[T]:
    """The last item, which is often the largest, and every second before it. With FULL=1, all."""
    whole = list(items)
    half = whole[(len(whole) - 1) % 2 :: 2]
    setting(name, len(half), full=len(whole))
    return whole if FULL else half


def data_folder() -> Path:
    folder = os.environ.get("LOCROUTE_DATA")
    if not folder or not Path(folder).is_dir():
        raise Absent("the public data is absent: set LOCROUTE_DATA to its folder")
    return Path(folder)


def known_values(folder: str) -> list[dict[str, str]]:
    """The published values for the files in one folder of the public data."""
    with (data_folder() / "known_values.csv").open(newline="") as file:
        return [row for row in csv.DictReader(file) if row["file"].startswith(f"{folder}/")]


def timed(function: Callable[..., T], *arguments: Any, **keywords: Any) -> tuple[T, float]:
    began = time.perf_counter()
    value = function(*arguments, **keywords)
    return value, time.perf_counter() - began


def with_peak_memory(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    """Run a module-level function in a fresh process; also return its peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_measure, function, *arguments).result()


def _measure(function: Callable[..., T], *arguments: Any) -> tuple[T, float]:
    return function(*arguments), peak_megabytes()


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def target(claim: str, measured: str, met: bool) -> None:
    verdict = "Met" if met else "MISSED"
    if shortened:
        verdict += " on the short run"
    print(f"\n{verdict}: {claim}. Measured: {measured}.", flush=True)
