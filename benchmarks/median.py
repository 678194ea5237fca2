"""The median forest: speed beside FasterPAM, quality beside published values, and its bound."""

from collections.abc import Iterator, Sequence
from statistics import mean, median
from typing import Any

import locroute
from benchmarks.harness import (
    benchmark,
    data_folder,
    every_second,
    known_values,
    table,
    target,
    timed,
    with_peak_memory,
)
from locroute import Budget, Instance, Result
from locroute.core.run.cores import every_core
from locroute.median.paper.local_search import local_search
from locroute.median.problem import MedianProblem

SEEDS = range(5)


def _solve(instance: Instance, algorithm: str, **keywords: Any) -> tuple[Result, float]:
    """The wall time covers set-up, search, the result and its verification."""
    return timed(locroute.solve, "median-forest", instance, algorithm, **keywords)


def _warm_up() -> None:
    for instance in (locroute.generate("grid", 60), locroute.generate("tree", 30)):
        _solve(instance, "best", k=4, rho=1, t=2)


def _swap(layout: str, n: int, seed: int = 0, **keywords: Any) -> tuple[Result, float]:
    instance = locroute.generate(layout, n, seed=seed)
    return _solve(instance, "swap", seed=seed, bound=False, time_limit=120, threads=1, **keywords)


def _search_seconds(seed: int, k: int) -> float:
    """The search alone, without the spanning tree before it and the checked result after it."""
    problem = MedianProblem.from_instance(locroute.generate("clustered", 10_000, seed=seed), k)
    _ = problem.linkage
    return timed(local_search, problem, Budget(120, threads=1), seed=seed)[1]


@benchmark
def fasterpam() -> None:
    """One single-swap search of 10,000 clustered points; the seeds' median time and mean cost.

    Both have one thread. The distance matrix of kmedoids.fasterpam is not counted. Our set-up,
    spanning tree and verification are, except under "search alone".
    """
    import kmedoids

    _warm_up()
    speedups = {10: 45, 100: 100}
    runs: dict[int, list[tuple[float, ...]]] = {k: [] for k in speedups}
    for seed in every_second("Seeds", SEEDS):
        matrix = locroute.generate("clustered", 10_000, seed=seed).metric.matrix()
        for k in speedups:
            peer, theirs = timed(kmedoids.fasterpam, matrix, k, random_state=seed, n_cpu=1)
            ours, seconds = _swap("clustered", 10_000, seed, k=k)
            _, with_tree = _swap("clustered", 10_000, seed, k=k, rho=50)
            alone = _search_seconds(seed, k)
            runs[k].append((theirs, seconds, alone, with_tree, peer.loss, ours.cost))
        del matrix
    rows = {}
    for k, measured in runs.items():
        *times, peer_costs, costs = zip(*measured, strict=True)
        rows[k] = (*map(median, times), mean(costs) / mean(peer_costs) - 1)
    table(
        ["k", "FasterPAM", "swap, ρ = 0", "Search alone", "swap, ρ = 50", "Cost beside FasterPAM"],
        ([k, *(f"{s:.3f} s" for s in row[:4]), f"{row[4]:+.2%}"] for k, row in rows.items()),
    )
    for k, (theirs, plain, alone, with_tree, excess) in rows.items():
        target(
            f"at k = {k}, at least {speedups[k]}× as fast, with no higher cost",
            f"{theirs / plain:.1f}× (the search alone {theirs / alone:.1f}×), {excess:+.2%}",
            theirs / plain >= speedups[k] and excess <= 0,
        )
        slowdown = with_tree / plain
        target(f"at k = {k}, ρ > 0 takes at most twice as long", f"{slowdown:.2f}×", slowdown <= 2)


@benchmark
def double_swaps() -> None:
    """A local optimum under swaps of two centres: 1,000 points, k = 20, the slowest seed."""
    _warm_up()
    seeds = every_second("Seeds", SEEDS)
    slowest, reached = {}, True
    for layout in ("clustered", "uniform"):
        for rho in (0, 25):
            runs = [_swap(layout, 1_000, seed, k=20, rho=rho, t=2) for seed in seeds]
            slowest[layout, rho] = max(seconds for _, seconds in runs)
            reached &= all(result.guarantee for result, _ in runs)
    table(["Points", "ρ", "Time"], ([*case, f"{s:.2f} s"] for case, s in slowest.items()))
    worst = max(slowest.values())
    target("a true 2-swap local optimum in 5 s", f"{worst:.2f} s", reached and worst <= 5)


def _large(layout: str, rho: float) -> tuple[float, bool]:
    _warm_up()
    result, seconds = _swap(layout, 100_000, k=100, rho=rho)
    return seconds, result.guarantee is not None


@benchmark
def large() -> None:
    """A single-swap local optimum of 100,000 points with k = 100: one thread, a fresh process."""
    _warm_up()
    cases = [("clustered", 0), ("clustered", 50), ("uniform", 0)]
    runs = {case: with_peak_memory(_large, *case) for case in cases}
    table(
        ["Points", "ρ", "Time", "Peak memory"],
        ([*case, f"{s:.2f} s", f"{mb:.0f} MB"] for case, ((s, _), mb) in runs.items()),
    )
    outcomes, memories = zip(*runs.values(), strict=True)
    times, reached = zip(*outcomes, strict=True)
    target(
        "1.5 s and 1 GB",
        f"{max(times):.2f} s and {max(memories):.0f} MB",
        all(reached) and max(times) <= 1.5 and max(memories) <= 1_000,
    )


@benchmark
def threads() -> None:
    """Runs that end by themselves, on one thread and on every core."""
    _warm_up()
    cases = [
        ("swap", "clustered", 10_000, 10),
        ("best", "uniform", 2_000, 20),
        ("best", "clustered", 6_000, 10),
    ]
    alike = []

    def rows() -> Iterator[list[Any]]:
        for algorithm, layout, n, k in cases:
            instance = locroute.generate(layout, n)
            (one, slow), (many, quick) = (
                _solve(instance, algorithm, k=k, time_limit=120, threads=count)
                for count in (1, every_core())
            )
            alike.append(one == many)
            yield [algorithm, f"{n:,} {layout}", k, f"{slow:.2f} s", f"{quick:.2f} s"]

    table(["Algorithm", "Points", "k", "One thread", f"{every_core()} threads"], rows())
    target("the same results", f"{sum(alike)} of {len(alike)}", all(alike))


def _cases(folder: str) -> list[dict[str, str]]:
    medians = (row for row in known_values(folder) if row["problem"] == "p-median")
    return [row for row in medians if "real-valued" not in row["distance_convention"]]


def _published(
    cases: list[dict[str, str]], rounding: str | None = None
) -> list[tuple[float, float]]:
    """Print `best` beside each published value. Returns each excess and certified gap."""
    _warm_up()
    figures = []

    def rows() -> Iterator[list[Any]]:
        for row in cases:
            instance = locroute.read(data_folder() / row["file"], rounding=rounding)
            k = int(row["parameter"].removeprefix("p="))
            result, seconds = _solve(instance, "best", k=k)
            figures.append((result.cost / float(row["value"]) - 1, _gap(result)))
            shown = (f"{figure:.3%}" for figure in figures[-1])
            yield [row["file"], k, row["value"], f"{result.cost:.0f}", *shown, f"{seconds:.1f} s"]

    table(["File", "k", "Published", "best", "Above it", "Certified gap", "Time"], rows())
    return figures


def _gap(result: Result) -> float:
    return float("inf") if result.gap is None else result.gap


@benchmark
def pmed() -> None:
    """OR-Library's p-median graphs, with 10 s each."""
    excesses, gaps = zip(*_published(_cases("pmed")), strict=True)
    found = excesses.count(0)
    measured = f"{found} of {len(excesses)}, {sum(gap == 0 for gap in gaps)} of them proved"
    target("every published optimum found", measured, found == len(excesses))


@benchmark
def tsplib() -> None:
    """TSPLIB points as p-median problems, distances rounded down, with 10 s each."""
    cases = every_second("Cases", _cases("tsplib"))
    excesses, _ = zip(*_published(cases, "floor"), strict=True)
    target(
        "a mean of at most 0.1% above the published values, and none above 0.5%",
        f"mean {mean(excesses):.3%}, worst {max(excesses):.3%}",
        mean(excesses) <= 0.001 and max(excesses) <= 0.005,
    )


def _certified(n: int, ks: Sequence[int], layouts: tuple[str, ...], limit: float) -> None:
    _warm_up()
    gaps = []

    def rows() -> Iterator[list[Any]]:
        for layout in layouts:
            for k in ks:
                for rho in (0, 25):
                    result, seconds = _solve(locroute.generate(layout, n), "best", k=k, rho=rho)
                    gaps.append(_gap(result))
                    yield [layout, k, rho, f"{gaps[-1]:.3%}", result.stopped, f"{seconds:.1f} s"]

    table(["Points", "k", "ρ", "Certified gap", "Stopped", "Time"], rows())
    claim = f"a gap of at most {limit:.1%} at {n:,} points"
    target(claim, f"at worst {max(gaps):.3%}", max(gaps) <= limit)


@benchmark
def gap_2000() -> None:
    """How far `best` ends above its own bound on 2,000 random points, within 10 s."""
    _certified(2_000, every_second("Values of k", (10, 20, 100)), ("clustered", "uniform"), 0.002)


@benchmark
def gap_10000() -> None:
    """How far `best` ends above its own bound on 10,000 random points, within 10 s."""
    _certified(10_000, every_second("Values of k", (10, 100)), ("clustered", "uniform"), 0.02)


@benchmark
def gap_grid() -> None:
    """The same on a grid of 2,000 points: the hard case, as very many answers nearly tie."""
    _certified(2_000, (20, 100), ("grid",), 0.002)


@benchmark
def exact() -> None:
    """A proved optimum of 500 points with k = 10, over 5 seeds."""
    _warm_up()
    times, proved = {}, True
    for layout in ("clustered", "uniform"):
        for rho in (0, 25):
            instances = (locroute.generate(layout, 500, seed=seed) for seed in SEEDS)
            runs = [_solve(instance, "exact", k=10, rho=rho) for instance in instances]
            times[layout, rho] = [seconds for _, seconds in runs]
            proved &= all(result.stopped == "optimal" for result, _ in runs)
    table(
        ["Points", "ρ", "Median", "Slowest"],
        ([*case, f"{median(s):.2f} s", f"{max(s):.2f} s"] for case, s in times.items()),
    )
    worst = max(map(max, times.values()))
    target("proved optimal in 3 s", f"at worst {worst:.2f} s", proved and worst <= 3)


@benchmark
def time_limits() -> None:
    """Runs that cannot finish in the 2 s that they are given."""
    _warm_up()
    cases: list[tuple[str, str, int, dict[str, Any]]] = [
        ("best", "uniform", 10_000, {"k": 100}),
        ("best", "clustered", 100_000, {"k": 5}),
        ("best", "uniform", 100_000, {"k": 20_000}),
        ("best", "uniform", 200_000, {"k": 100}),
        ("swap", "uniform", 5_000, {"k": 50, "t": 3}),
        ("k-tree", "uniform", 50_000, {"k": 10}),
        ("exact", "grid", 900, {"k": 60}),
    ]
    times = []

    def rows() -> Iterator[list[Any]]:
        for algorithm, layout, n, keywords in cases:
            instance = locroute.generate(layout, n)
            result, seconds = _solve(instance, algorithm, rho=1, time_limit=2, **keywords)
            times.append(seconds)
            settings = ", ".join(f"{name} = {value:,}" for name, value in keywords.items())
            yield [algorithm, f"{n:,} {layout}", settings, result.stopped, f"{seconds:.2f} s"]

    table(["Algorithm", "Points", "Settings", "Stopped", "Time"], rows())
    target("a limit of 2 s kept to within 20%", f"at worst {max(times):.2f} s", max(times) <= 2.4)
