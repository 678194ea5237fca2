"""Distances between points: from coordinates, or from a matrix."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from locroute.core.arrays import Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.checks import one_of
from locroute.core.jit.compiling import kernel
from locroute.core.limits import SLACK, check_size
from locroute.core.metrics import space
from locroute.core.metrics.names import DISTANCES, ROUNDINGS
from locroute.core.metrics.space import Space, length_of, round_length, tolerance_of

# Checking or repairing the triangle inequality takes n³ steps: about a second at this size.
MAX_CUBIC_POINTS = 1_500

# A length in a file was computed elsewhere, and may be off by this fraction of itself.
GIVEN_LENGTH_ERROR = 1e-12
_GLOBE_TOLERANCE = float(space.LENGTH_ERROR * 2 * math.pi * space.EARTH_RADIUS_KM)


class Metric(ABC):
    """Symmetric, finite distances between the points 0 … size − 1. Distinct points may coincide.

    The triangle inequality is not a given: ask `triangle_violation` before relying on it.
    """

    size: int

    @abstractmethod
    def pairs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The distances from a[i] to b[i], with numpy's broadcasting."""

    @abstractmethod
    def arrays(self) -> tuple[np.ndarray | str, ...]:
        """Everything that defines the distances, for digests."""

    @property
    def triangle_violation(self) -> str | None:
        """Why the triangle inequality cannot be relied on, as a clause; None if it holds."""
        return None

    @cached_property
    def former(self) -> "Metric | None":
        """These distances as the first release rounded them, with no tolerance; or None."""
        return None

    @cached_property
    def space(self) -> Space:
        """The form that kernels take."""
        check_size(self.size, matrix=True)
        return _matrix_space(self.matrix())

    def matrix(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> Floats:
        """A new dense array of distances; all points unless told."""
        everything = np.arange(self.size)
        a = everything if rows is None else np.asarray(rows, np.int64)
        b = everything if columns is None else np.asarray(columns, np.int64)
        return self.pairs(a[:, None], b[None, :])

    def nearest(self, points: ArrayLike, targets: ArrayLike) -> tuple[Floats, Ints]:
        """For each of `points`, the distance to its nearest target, and that target."""
        distances, found = self.neighbours(points, targets, 1)
        return distances[:, 0], found[:, 0]

    def neighbours(self, points: ArrayLike, targets: ArrayLike, count: int) -> tuple[Floats, Ints]:
        """For each of `points`, a row of its `count` nearest targets (or all), nearest first."""
        points, targets = np.asarray(points, np.int64), np.asarray(targets, np.int64)
        found = targets[self._rank(points, targets, min(count, len(targets)))]
        return self.pairs(points[:, None], found), found

    def _rank(self, points: Ints, targets: Ints, count: int) -> Ints:
        ranks = np.empty((len(points), count), np.int64)
        step = max(1, 2_000_000 // len(targets))
        for first in range(0, len(points), step):
            block = self.matrix(points[first : first + step], targets)
            ranks[first : first + step] = (
                block.argmin(axis=1, keepdims=True)
                if count == 1
                else block.argsort(axis=1, kind="stable")[:, :count]
            )
        return ranks

    def subset(self, points: ArrayLike) -> "Metric":
        """The same distances among these points alone, numbered afresh from 0."""
        check_size(np.size(points), matrix=True)
        return MatrixMetric(
            self.matrix(points, points), known_metric=self.triangle_violation is None
        )

    def closure(self) -> "Metric | None":
        """Shortest-path distances: a true metric, nowhere longer. None if that takes too long."""
        if self.triangle_violation is None:
            return self
        return self._closure

    @cached_property
    def _closure(self) -> "Metric | None":
        if self.size > MAX_CUBIC_POINTS:
            return None
        return MatrixMetric(floyd_warshall(self.matrix()), known_metric=True)

    def round_trip_closure(self) -> "Metric | None":
        """Half the shortest way there and back. It differs from `closure` only with directions."""
        return self.closure()

    def path(self, a: int, b: int) -> list[int]:
        """The points on the way from a to b, both included. Only networks have any between."""
        return [a] if a == b else [a, b]


class PointMetric(Metric):
    """Distances computed from (x, y), or in kilometres from (latitude, longitude) in degrees.

    `tolerance` is that of `round_length`. Unless given, it suits the size of the coordinates.
    """

    def __init__(
        self,
        points: Floats,
        distance: str = "euclidean",
        rounding: str = "none",
        tolerance: float | None = None,
    ) -> None:
        self.points = points
        self.distance = one_of("distance", distance, DISTANCES)
        self.rounding = one_of("rounding", rounding, ROUNDINGS)
        self.size = len(points)
        if tolerance is None:
            tolerance = _GLOBE_TOLERANCE if distance == "great-circle" else tolerance_of(points)
        self.tolerance = 0.0 if rounding == "none" else tolerance

    @cached_property
    def space(self) -> Space:
        if self.distance == "great-circle":
            lat, lon = np.radians(self.points).T
            axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        else:
            axes = [*self.points.T, np.zeros(self.size)]
        return Space(
            kind=DISTANCES.index(self.distance),
            rounding=ROUNDINGS.index(self.rounding),
            tolerance=self.tolerance,
            coordinates=np.column_stack(axes),
            matrix=np.empty((0, 0)),
        )

    @property
    def triangle_violation(self) -> str | None:
        if self.rounding == "none" or (self.rounding == "ceil" and not self._tolerance_breaks_it):
            return None
        return "rounded distances can break the triangle inequality"

    @cached_property
    def _tolerance_breaks_it(self) -> bool:
        """Rounding up keeps the triangle inequality, unless two legs each lose most of the
        tolerance and their sum does not. That takes coordinates chosen to the last digits.
        """
        if not self.tolerance or self.size > MAX_CUBIC_POINTS:
            return False
        lengths, stricter = self.matrix(), self.with_tolerance(self.tolerance / 4).matrix()
        return not np.array_equal(lengths, stricter) and bool(MatrixMetric(lengths).shortcut)

    @cached_property
    def former(self) -> Metric | None:
        return self.with_tolerance(0.0) if self.tolerance else None

    def with_tolerance(self, tolerance: float) -> "PointMetric":
        return PointMetric(self.points, self.distance, self.rounding, tolerance)

    def pairs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        a, b = np.broadcast_arrays(np.asarray(a, np.int64), np.asarray(b, np.int64))
        return _pairs(self.space, a.flatten(), b.flatten()).reshape(a.shape)

    def matrix(self, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> Floats:
        at = self.space.coordinates
        a = at if rows is None else at[np.asarray(rows, np.int64)]
        b = at if columns is None else at[np.asarray(columns, np.int64)]
        return _table(self.space.kind, self.space.rounding, self.tolerance, a, b)

    def _rank(self, points: Ints, targets: Ints, count: int) -> Ints:
        at = self.space.coordinates
        power = 1 if self.distance == "manhattan" else 2
        _, ranks = KDTree(at[targets]).query(at[points], count, p=power)
        return ranks.reshape(len(points), count)

    def subset(self, points: ArrayLike) -> "PointMetric":
        kept = self.points[np.asarray(points, np.int64)]
        return PointMetric(kept, self.distance, self.rounding, self.tolerance)

    def arrays(self) -> tuple[np.ndarray | str, ...]:
        return self.points, self.distance, self.rounding


class MatrixMetric(Metric):
    """Distances looked up in a symmetric matrix."""

    def __init__(self, values: Floats, *, known_metric: bool = False) -> None:
        self.values = np.ascontiguousarray(values, np.float64)
        self.size = len(values)
        self._known_metric = known_metric

    @cached_property
    def space(self) -> Space:
        return _matrix_space(self.values)

    @cached_property
    def shortcut(self) -> tuple[int, int, int] | None:
        """Points a, via, b with d(a, via) + d(via, b) < d(a, b), if any are found.

        A matrix above `MAX_CUBIC_POINTS` is searched only in part.
        """
        if self._known_metric:
            return None
        a, via, b = _find_shortcut(self.values, MAX_CUBIC_POINTS**3 // self.size**2, SLACK)
        return None if a < 0 else (a, via, b)

    @property
    def triangle_violation(self) -> str | None:
        if self.shortcut:
            return "the distances break the triangle inequality"
        if self.size > MAX_CUBIC_POINTS and not self._known_metric:
            return f"the triangle inequality is not checked above {MAX_CUBIC_POINTS:,} points"
        return None

    def pairs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        return self.values[np.asarray(a, np.int64), np.asarray(b, np.int64)]

    def arrays(self) -> tuple[np.ndarray | str, ...]:
        return (self.values,)


class CostMetric(MatrixMetric):
    """A client-by-site table of costs. Clients are numbered first, then sites.

    Two clients, or two sites, are as far apart as the cheapest way through one of the other kind.
    """

    def __init__(self, costs: Floats) -> None:
        self.costs = costs
        super().__init__(np.block([[_two_hops(costs), costs], [costs.T, _two_hops(costs.T)]]))


def rounded(lengths: Floats, rounding: str | None, tolerance: float | None = None) -> Floats:
    """Round lengths that are already computed, as `PointMetric` rounds its own.

    >>> rounded(np.array([3.0000000000000004, 3.001]), "ceil")
    array([3., 4.])
    """
    if rounding in (None, "none"):
        return lengths
    given = np.minimum(GIVEN_LENGTH_ERROR * np.abs(lengths), space.MAX_TOLERANCE)
    on_arrays = round_length.py_func  # type: ignore[attr-defined]
    return on_arrays(ROUNDINGS.index(rounding), given if tolerance is None else tolerance, lengths)


def _matrix_space(values: Floats) -> Space:
    return Space(
        kind=space.MATRIX,
        rounding=space.EXACT,
        tolerance=0.0,
        coordinates=np.empty((0, 3)),
        matrix=values,
    )


def _two_hops(costs: Floats) -> Floats:
    result = np.zeros((len(costs), len(costs)))
    for row in range(1, len(costs)):
        result[row, :row] = result[:row, row] = (costs[:row] + costs[row]).min(axis=1)
    return result


@kernel
def _pairs(where: Space, a: Ints, b: Ints) -> Floats:
    at = where.coordinates
    result = np.empty(len(a))
    for i in range(len(a)):
        u, v = a[i], b[i]
        dx, dy, dz = at[u, 0] - at[v, 0], at[u, 1] - at[v, 1], at[u, 2] - at[v, 2]
        result[i] = length_of(where.kind, where.rounding, where.tolerance, dx, dy, dz)
    return result


@kernel
def _table(kind: int, rounding: int, tolerance: float, a: Floats, b: Floats) -> Floats:
    result = np.empty((len(a), len(b)))
    for i in range(len(a)):
        for j in range(len(b)):
            dx, dy, dz = a[i, 0] - b[j, 0], a[i, 1] - b[j, 1], a[i, 2] - b[j, 2]
            result[i, j] = length_of(kind, rounding, tolerance, dx, dy, dz)
    return result


@kernel
def _find_shortcut(values: Floats, rows: int, slack: float) -> tuple[int, int, int]:
    for a in range(min(rows, len(values))):
        from_a = values[a] * (1 - slack)
        for via in range(len(values)):
            from_via, leg = values[via], values[a, via]
            broken = 0
            for b in range(a):  # Counting, with no early exit, lets this loop vectorise.
                broken += leg + from_via[b] < from_a[b]
            if broken:
                for b in range(a):
                    if leg + from_via[b] < from_a[b]:
                        return b, via, a
    return -1, -1, -1


@kernel
def floyd_warshall(values: Floats) -> Floats:
    """Overwrite a matrix, symmetric or not, with its shortest paths."""
    for via in range(len(values)):
        from_via = values[via].copy()
        for a in range(len(values)):
            from_a, leg = values[a], values[a, via]
            for b in range(len(values)):
                from_a[b] = min(from_a[b], leg + from_via[b])
    return values
