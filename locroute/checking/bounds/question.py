"""The problem that a bound speaks of, with its distances measured in plain NumPy."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph
from scipy.spatial.distance import cdist

from locroute.checking.bounds.reading import Numbers
from locroute.checking.common import points, require
from locroute.core import Floats, Instance, Ints, Metric
from locroute.core.caching import cached_property
from locroute.core.metrics.networks import TreeMetric, adjacency
from locroute.core.metrics.space import EARTH_RADIUS_KM
from locroute.core.metrics.symmetric import PointMetric, rounded

# A sum of doubles is off by less than this fraction of the sum of its terms' sizes.
ROUNDING_ERROR = 1e-12

_ENTRIES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Question:
    instance: Instance
    parameters: Mapping[str, Any]

    def given(self, name: str, default: Any) -> Any:
        value = self.parameters.get(name)
        return default if value is None else value

    @cached_property
    def pinned(self) -> Ints:
        """The sites that every answer opens."""
        return np.unique(points(self.instance, self.given("open", ())))

    def require_at_most(self, count: int, most: int, things: str) -> None:
        require(
            count <= most,
            f"This certificate is too large to check: it has {count:,} {things}, and the checker "
            f"takes up to {most:,}.",
        )


# It returns the bound that the numbers prove, or raises `VerificationError`.
BoundCheck = Callable[[Question, Numbers], float]


def distances(
    metric: Metric, rows: ArrayLike | None = None, columns: ArrayLike | None = None
) -> Floats:
    """A new table of distances, of all points unless told."""
    everyone = np.arange(metric.size)
    rows = everyone if rows is None else np.asarray(rows, np.int64)
    columns = everyone if columns is None else np.asarray(columns, np.int64)
    if isinstance(metric, TreeMetric):
        links = adjacency(metric.size, metric.links, metric.lengths)
        return csgraph.dijkstra(links, indices=rows)[:, columns]
    if not isinstance(metric, PointMetric):
        return metric.matrix(rows, columns)  # It only looks them up.
    at = metric.space.coordinates
    measure = "cityblock" if metric.distance == "manhattan" else "euclidean"
    lengths = cdist(at[rows], at[columns], measure)
    if metric.distance == "great-circle":  # Those were chords of the unit sphere.
        lengths = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1, lengths / 2))
    return rounded(lengths, metric.rounding, metric.tolerance)


def in_blocks(rows: np.ndarray, width: int) -> Iterator[np.ndarray]:
    """So few rows at a time that a table of them, `width` wide, takes little memory."""
    count = max(1, _ENTRIES_AT_ONCE // width)
    for first in range(0, len(rows), count):
        yield rows[first : first + count]


def are_whole(*values: ArrayLike) -> bool:
    return all(np.array_equal(each, np.floor(each)) for each in values)


def certain(value: ArrayLike, size: float | Floats, whole: bool = False) -> Floats:
    """A computed bound less its rounding error. `size` is the sum of the sizes of its terms.

    If every answer costs a `whole` number, the bound rises to the next one.

    >>> certain([6.2, 7.000000000000001], size=40, whole=True)
    array([7., 7.])
    """
    lowered = np.asarray(value, float) - ROUNDING_ERROR * size
    return np.ceil(lowered) if whole else lowered
