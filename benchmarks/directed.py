"""Routes on distances that differ by direction."""

import statistics
from typing import Any

import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import distance

import locroute
from benchmarks.harness import benchmark, data_folder, every_second, known_values, table, target
from benchmarks.routers import pyvrp_length
from benchmarks.routing import SECONDS, bound_share, routes, warm_up
from locroute import Instance
from locroute.core import Floats


@benchmark
def acvrp() -> None:
    """`best` on the asymmetric files of Fischetti, Toth and Vigo, five seconds each.

    The published values are for a given number of trips, so a free fleet can end below them.
    """
    warm_up()
    gaps = []

    def row(file: str, value: float) -> list[Any]:
        ours = routes(locroute.read(data_folder() / file), time_limit=SECONDS)
        gaps.append(ours.cost / value - 1)
        lengths = [f"{value:,g}", f"{ours.cost:,g}", f"{gaps[-1]:+.2%}"]
        return [file, *lengths, len(ours.trips or []), f"{ours.seconds:.1f}", bound_share(ours)]

    rows = (row(known["file"], float(known["value"])) for known in known_values("acvrp"))
    table(["File", "Published", "best", "Above", "Trips", "Seconds", "Bound / best"], rows)
    target("within 0.3% of each published value", f"{max(gaps):+.2%} at worst", max(gaps) <= 0.003)


@benchmark
def random_matrices() -> None:
    """`best` beside PyVRP on asymmetric matrices with given depots, one core and 5 s each."""
    warm_up()
    ratios = []

    def row(kind: str, n: int, k: int, capacity: int) -> list[Any]:
        random = np.random.default_rng(n)
        instance = Instance.from_matrix(_asymmetric(kind, n, random), random.integers(1, 11, n))
        depots = np.arange(k)
        posed = {"open": instance.ids_of(depots), "capacity": capacity}
        ours = routes(instance, **posed, time_limit=SECONDS, threads=1)
        peer = pyvrp_length(instance, depots, capacity, SECONDS)
        ratios.append(ours.cost / peer - 1)
        lengths = [f"{peer:,.0f}", f"{ours.cost:,.0f}", f"{ratios[-1]:+.2%}"]
        return [kind, n, k, capacity, *lengths, f"{ours.seconds:.1f}", bound_share(ours)]

    sizes = every_second("Sizes", [(60, 1, 50), (150, 3, 80), (200, 1, 400), (500, 4, 100)])
    rows = (row(kind, *size) for kind in ("detours", "streets", "arbitrary") for size in sizes)
    table(["Matrix", "Points", "k", "Q", "PyVRP", "best", "Above", "Seconds", "Bound / best"], rows)
    measured = f"{statistics.mean(ratios):+.2%} on average, {max(ratios):+.2%} at worst"
    target("no longer than PyVRP's", measured, max(ratios) <= 0)


def _asymmetric(kind: str, n: int, random: np.random.Generator) -> Floats:
    """Straight lines with a detour each way, shortest paths in one-way streets, or any numbers."""
    xy = random.uniform(0, 1_000, (n, 2))
    matrix = distance.cdist(xy, xy) * random.uniform(1, 1.5, (n, n))
    if kind == "streets":
        near = matrix <= np.sort(matrix, axis=1)[:, [6]]
        one_way = random.random((n, n)) < 0.3
        matrix = csgraph.floyd_warshall(np.where(near & ~one_way, matrix, 5 * matrix))
    elif kind == "arbitrary":
        matrix = random.uniform(1, 1_000, (n, n)) * (1 - np.eye(n))
    return matrix.round()
