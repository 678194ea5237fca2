"""Distances that run along the links of a graph or a tree."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from locroute.core.arrays import Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.jit.compiling import kernel
from locroute.core.limits import check_size
from locroute.core.metrics.symmetric import MatrixMetric, Metric, PointMetric


def adjacency(size: int, links: Ints, lengths: Floats | None = None) -> csr_array:
    """A symmetric sparse matrix of distinct links. Zero lengths stay stored, so they are links."""
    lengths = np.ones(len(links)) if lengths is None else lengths
    a, b = links.T
    return csr_array((np.r_[lengths, lengths], (np.r_[a, b], np.r_[b, a])), shape=(size, size))


class GraphMetric(MatrixMetric):
    """Shortest paths in a connected graph, given as distinct `links` with their `lengths`."""

    def __init__(self, size: int, links: Ints, lengths: Floats) -> None:
        check_size(size, matrix=True)
        self.links, self.lengths = links, lengths
        graph = adjacency(size, links, lengths)
        values, self._before = csgraph.dijkstra(graph, return_predecessors=True)
        # The two directions add the same lengths in opposite orders and can differ in the last bit.
        super().__init__(np.minimum(values, values.T), known_metric=True)

    def path(self, a: int, b: int) -> list[int]:
        points = [a]
        while points[-1] != b:
            points.append(int(self._before[b, points[-1]]))
        return points

    def arrays(self) -> tuple[np.ndarray | str, ...]:
        return self.links, self.lengths


class TreeMetric(Metric):
    """Distances along a tree, with no matrix. `parent` is −1 at the root, point 0."""

    def __init__(self, size: int, links: Ints, lengths: Floats) -> None:
        self.size, self.links, self.lengths = size, links, lengths
        order, parent = csgraph.breadth_first_order(adjacency(size, links), 0)
        self.top_down: Ints = order.astype(np.int64)
        self.parent: Ints = np.maximum(parent, -1).astype(np.int64)
        a, b = links.T
        self.to_parent = np.zeros(size)
        self.to_parent[np.where(self.parent[a] == b, a, b)] = lengths

    @cached_property
    def _jumps(self) -> tuple[Ints, Ints, Floats]:
        return _jump_pointers(self.top_down, self.parent, self.to_parent)

    def pairs(self, a: ArrayLike, b: ArrayLike) -> Floats:
        a, b = np.broadcast_arrays(np.asarray(a, np.int64), np.asarray(b, np.int64))
        lengths = _climb(self.parent, self.to_parent, self._jumps, a.flatten(), b.flatten())
        return lengths.reshape(a.shape)

    def nearest(self, points: ArrayLike, targets: ArrayLike) -> tuple[Floats, Ints]:
        graph = adjacency(self.size, self.links, self.lengths)
        *_, source = csgraph.dijkstra(
            graph, indices=np.asarray(targets), min_only=True, return_predecessors=True
        )
        found = source[np.asarray(points, np.int64)].astype(np.int64)
        return self.pairs(points, found), found

    def path(self, a: int, b: int) -> list[int]:
        depth = self._jumps[0]
        up, down = [a], [b]
        while up[-1] != down[-1]:
            deeper = up if depth[up[-1]] >= depth[down[-1]] else down
            deeper.append(int(self.parent[deeper[-1]]))
        return up + down[-2::-1]

    def arrays(self) -> tuple[np.ndarray | str, ...]:
        return self.links, self.lengths


Network = GraphMetric | TreeMetric


def is_metric_by_construction(metric: Metric) -> bool:
    """Whether the triangle inequality holds with no need to look at the distances."""
    is_geometric = isinstance(metric, PointMetric) and metric.rounding == "none"
    return is_geometric or isinstance(metric, Network)


@kernel
def _jump_pointers(top_down: Ints, parent: Ints, to_parent: Floats) -> tuple[Ints, Ints, Floats]:
    """Myers's skew-binary jumps: one a point, yet any ancestor is O(log n) steps away."""
    depth = np.zeros(len(parent), np.int64)
    jump = np.zeros(len(parent), np.int64)
    to_jump = np.zeros(len(parent))
    for point in top_down[1:]:
        up = parent[point]
        depth[point] = depth[up] + 1
        jump[point], to_jump[point] = up, to_parent[point]
        if depth[up] - depth[jump[up]] == depth[jump[up]] - depth[jump[jump[up]]]:
            jump[point] = jump[jump[up]]
            to_jump[point] += to_jump[up] + to_jump[jump[up]]
    return depth, jump, to_jump


@kernel
def _climb(
    parent: Ints, to_parent: Floats, jumps: tuple[Ints, Ints, Floats], a: Ints, b: Ints
) -> Floats:
    """Add up the lengths on the way; subtracting depths would lose the short ones."""
    depth, jump, to_jump = jumps
    result = np.zeros(len(a))
    for i in range(len(a)):
        u, v = min(a[i], b[i]), max(a[i], b[i])
        if depth[u] < depth[v]:
            u, v = v, u
        while depth[u] > depth[v]:
            far = depth[jump[u]] >= depth[v]
            result[i] += to_jump[u] if far else to_parent[u]
            u = jump[u] if far else parent[u]
        while u != v:
            far = jump[u] != jump[v]
            result[i] += to_jump[u] + to_jump[v] if far else to_parent[u] + to_parent[v]
            u, v = (jump[u], jump[v]) if far else (parent[u], parent[v])
    return result
