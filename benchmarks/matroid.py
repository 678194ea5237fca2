"""The matroid median: published optima, the two speed targets, and a plain model as the peer."""

from typing import Any

import numpy as np

import locroute
from benchmarks.harness import (
    benchmark,
    data_folder,
    every_second,
    known_values,
    table,
    target,
    timed,
)
from locroute import Instance, Result
from locroute.core import Budget
from locroute.core.highs.program import Program
from locroute.instances.generators import generate

_SIZES = [(layout, k) for layout in ("uniform", "clustered") for k in (10, 20, 50, 100)]


def _solve(instance: Instance, algorithm: str = "best", **keywords: Any) -> Result:
    return locroute.solve("matroid-median", instance, algorithm, **keywords)


def _warm_up() -> None:
    for algorithm in ("best", "lp-rounding", "exact"):
        _solve(generate("uniform", 60), algorithm, k=5, radius=32)


def _plain_program(instance: Instance, k: int, radius: float, seconds: float) -> float | None:
    """Program (3) as the paper writes it, with a variable for each pair within L."""
    distances = instance.metric.matrix()
    client, site = np.nonzero(distances <= radius)
    program, pair = Program(), np.arange(len(client))
    y = program.variables(instance.opening_cost)
    x = program.variables(instance.demand[client] * distances[client, site])
    program.constraints(0, y, 1, upper=k)
    program.constraints(client, x, 1, lower=1)
    program.constraints(pair[:, None], np.c_[x, y[site]], [1, -1], upper=0)
    solution = program.solve(Budget(seconds))
    return solution.cost if solution.status == "optimal" else None


@benchmark
def rounding() -> None:
    """`lp-rounding` on 500 points, with no L and with L at 90% of the largest distance of an
    answer that has none. The peer is HiGHS on the program with all its assignment variables,
    stopped at 30 s."""
    _warm_up()
    sizes = every_second("Sizes", _SIZES[::2])
    times, finished = [], []

    def row(layout: str, k: int, limited: bool) -> list[object]:
        instance = generate(layout, 500, demand="uniform", seed=1)
        radius = 0.9 * _solve(instance, k=k).details["largest_distance"] if limited else np.inf
        result, seconds = timed(_solve, instance, "lp-rounding", k=k, radius=radius)
        value, peer = timed(_plain_program, instance, k, radius, 30)
        assert result.lower_bound
        assert value is None or np.isclose(value, result.lower_bound)
        times.append(seconds)
        finished.append(result.stopped != "time-limit")
        return [
            *(layout, k, f"{radius:.3g}", "yes" if result.details["lp_integral"] else "no"),
            f"{result.cost / result.lower_bound:.3f}",
            f"{result.details['largest_distance'] / radius:.2f}" if limited else "",
            f"{seconds:.2f}",
            f"{'' if value else 'over '}{peer / seconds:.0f}",
        ]

    header = ["Points", "k", "L", "Integral", "Cost / LP", "Farthest / L", "Seconds", "Peer / ours"]
    table(header, (row(*size, limited) for size in sizes for limited in (False, True)))
    met = max(times) <= 10 and all(finished)
    target("lp-rounding takes 500 points in 10 s", f"{max(times):.2f} s at most", met)


def _within_radius(fraction: float) -> list[float]:
    _warm_up()
    gaps = []

    def row(layout: str, k: int) -> list[object]:
        quota = {"A": k // 4}
        instance = generate(layout, 2_000, demand="uniform", seed=1, groups=3)
        free = _solve(instance, k=k, time_limit=5, quota=quota)
        radius = fraction * free.details["largest_distance"]
        try:
            result = _solve(instance, k=k, radius=radius, quota=quota)
        except locroute.Infeasible as refusal:
            if not refusal.proved:
                gaps.append(np.inf)
            return [layout, k, f"{radius:.3g}", "", "infeasible" if refusal.proved else "none", ""]
        gaps.append(result.gap or 0.0)
        # A bound with L above a cost without it proves that L binds.
        binds = (result.lower_bound or 0) > free.cost
        dearer = f"{result.cost / free.cost - 1:.2%}{'' if binds else ' (not proved to bind)'}"
        return [layout, k, f"{radius:.3g}", dearer, f"{gaps[-1]:.3%}", f"{result.seconds:.1f}"]

    header = ["Points", "k", "L", "Above the cost with no L", "Above the bound", "Seconds"]
    table(header, (row(*size) for size in every_second("Cases", _SIZES)))
    return gaps


@benchmark
def binding_radius() -> None:
    """`best` for 10 s on 2,000 points, a third of which may hold only a quarter of the k sites.
    L is 85% of the largest distance of an answer that has no L, so it binds."""
    worst = max(_within_radius(0.85))
    claim = "best takes 2,000 points with a binding L to within 1% of its bound in 10 s"
    target(claim, f"{worst:.3%} at most", worst <= 0.01)


@benchmark
def tight_radius() -> None:
    """The same with L at 70%, which is near the smallest that can be held, or below it."""
    _within_radius(0.7)


@benchmark
def published_optima() -> None:
    """`best` on OR-Library's uflp files, and `exact` on its pmed files, for up to 10 s each."""
    _warm_up()
    met = []

    def row(known: dict[str, str], algorithm: str) -> list[object]:
        instance = locroute.read(data_folder() / known["file"])
        result = _solve(instance, algorithm)
        if algorithm == "best" or len(instance) <= 200:
            proved = algorithm == "best" or result.stopped == "optimal"
            met.append(proved and abs(result.cost - float(known["value"])) < 2e-3)
        figures = f"{result.cost:.3f}", result.stopped, f"{result.seconds:.2f}"
        return [known["file"], len(instance), algorithm, known["value"], *figures]

    runs = [(known, "best") for known in known_values("uflp")]
    runs += [(known, "exact") for known in known_values("pmed")]
    header = ["File", "Points", "Algorithm", "Published", "Found", "Stopped", "Seconds"]
    table(header, (row(*run) for run in runs))
    claim = "best finds each uflp optimum, and exact proves each pmed optimum up to 200 points"
    target(claim, f"{sum(met)} of {len(met)}", all(met))
