"""Distances that differ by direction, or that leave some pairs of points with no route."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from locroute.core.arrays import Bools, Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.limits import SLACK
from locroute.core.metrics.symmetric import MAX_CUBIC_POINTS, MatrixMetric, Metric, floyd_warshall

# A pair with no route counts as this many times the longest route, in the symmetric distances.
_APART = 3.0


class DirectedDistances:
    """`values[a, b]` is the distance from a to b, or ∞ if there is no route. The diagonal is 0.

    This is no `Metric`, so that nothing which needs symmetry can be handed one by mistake.

    >>> one_way = DirectedDistances(np.array([[0.0, 2.0], [4.0, 0.0]]))
    >>> one_way.pairs([0, 1], [1, 0]), one_way.mean().pairs(0, 1).item()
    (array([2., 4.]), 3.0)
    """

    def __init__(self, values: Floats) -> None:
        self.values = np.ascontiguousarray(values, np.float64)
        self.size = len(values)

    def pairs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        """The distances from a[i] to b[i], with numpy's broadcasting."""
        return self.values[np.asarray(a, np.int64), np.asarray(b, np.int64)]

    def subset(self, points: ArrayLike) -> "DirectedDistances":
        keep = np.asarray(points, np.int64)
        return DirectedDistances(self.values[np.ix_(keep, keep)])

    @cached_property
    def complete(self) -> bool:
        """Whether every pair has a route."""
        return bool(np.isfinite(self.values).all())

    @cached_property
    def components(self) -> Ints:
        """A label for each point. Two points share one if each can be reached from the other."""
        if self.complete:
            return np.zeros(self.size, np.int64)
        routes = csr_array(np.isfinite(self.values))
        return csgraph.connected_components(routes, connection="strong")[1].astype(np.int64)

    @property
    def cut_off(self) -> Bools:
        """Marks the points with no way to the largest component, or none back."""
        return self.components != np.bincount(self.components).argmax()

    def mean(self) -> MatrixMetric:
        """The mean of the two directions, for the problems that have no direction.

        A pair with no route takes the shortest way through other points. If it has none, it lies
        far apart: that serves drawing, and such problems refuse the points (see `cut_off`).
        """
        values = self.values
        if not self.complete:
            rows = np.flatnonzero(np.isinf(values).any(axis=1))
            values = values.copy()
            values[rows] = np.where(
                np.isinf(values[rows]), self._through_others(rows), values[rows]
            )
            values[np.isinf(values)] = _APART * values[np.isfinite(values)].max() or 1.0
        return MatrixMetric((values + values.T) / 2)

    def _through_others(self, rows: Ints) -> Floats:
        missing = np.isinf(self.values[rows])
        detours = (missing & (self.components[rows, None] == self.components)).any(axis=1)
        lengths = np.full(missing.shape, np.inf)
        if detours.any():
            graph = csgraph.csgraph_from_dense(self.values, null_value=np.inf)
            lengths[detours] = csgraph.dijkstra(graph, indices=rows[detours])
        # Only a pair that is 0 apart both ways may have a mean of 0, as that saves it a trip.
        return lengths.clip(min=np.finfo(float).eps)


class MeanMetric(MatrixMetric):
    """The mean as the routing problems use it: it tells what lies near, and `directed` measures.

    No theorem holds for the mean, and a bound on it would be false: a cycle can be far shorter one
    way round. So it never vouches for the triangle inequality, and its `closure` is that of the
    shorter direction.
    """

    def __init__(self, directed: DirectedDistances, mean: Floats, most_legs: float) -> None:
        self.directed = directed
        self.most_legs = most_legs
        longest = directed.values.max(where=np.isfinite(directed.values), initial=0.0)
        # The price of a leg with no route, while searching: more than all the trips without one.
        self.no_route = float(2 * most_legs * longest) or 1.0
        if directed.cut_off.any():
            together = directed.components[:, None] == directed.components
            mean = np.where(together, mean, self.no_route)
        super().__init__(mean)

    @property
    def triangle_violation(self) -> str | None:
        if self.directed.complete:
            return "the distances differ by direction"
        return "some pairs of points have no route"

    @cached_property
    def legs(self) -> Floats:
        """The directed distances, with `no_route` for ∞."""
        values = self.directed.values
        return values if self.directed.complete else np.minimum(values, self.no_route)

    @cached_property
    def shorter(self) -> MatrixMetric:
        """The shorter direction of each pair. No trip gets longer under it."""
        return MatrixMetric(np.minimum(self.legs, self.legs.T))

    def closure(self) -> Metric | None:
        return self.shorter.closure()

    def round_trip_closure(self) -> Metric | None:
        paths = self.shortest_paths
        return None if paths is None else MatrixMetric((paths + paths.T) / 2, known_metric=True)

    @cached_property
    def shortest_paths(self) -> Floats | None:
        """From each point to each; None if that takes too long."""
        return floyd_warshall(self.legs.copy()) if self.size <= MAX_CUBIC_POINTS else None


def needs_directions(values: Floats) -> bool:
    """Whether a pair has no route, or two directions differ by more than rounding errors."""
    return bool(np.isinf(values).any() or (values * (1 - SLACK) > values.T).any())
