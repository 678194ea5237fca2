"""Every set of centres of a small k-median forest, and where swaps lead from each."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from locroute.core import Budget, Floats, InputError, Instance, Ints
from locroute.core.caching import cached_property
from locroute.core.checks import whole_number
from locroute.core.travel import mean_of_directions
from locroute.median.problem import MedianProblem
from locroute.vrp.solution import Tour

MAX_POINTS = 200
MAX_SETS = 250_000

# A swap must save this fraction of the cost, or rounding would break exact ties.
TOLERANCE = 1e-10

_CHUNK = 4_096


class Subsets:
    """All choices of `size` things among `count`, numbered, with the swaps between them.

    Two choices are at most t swaps apart if they share a subset with t things fewer. So passing
    minima t levels down to the subsets, and up again, finds everyone's best neighbour in
    O(t·size) steps a choice, where listing the neighbours would take O((size·count)^t).
    """

    def __init__(self, count: int, size: int) -> None:
        self._count, self._size = count, size
        # Swaps look the same from the things left out, and the smaller side has fewer subsets.
        side = min(size, count - size)
        levels = [_combinations(count, level) for level in range(side, -1, -1)]
        self._side = levels[0]
        self._faces = [_faces(count, level) for level in levels[:-1]]

    def __len__(self) -> int:
        return len(self._side)

    def members(self, numbers: Ints | slice) -> Ints:
        """A row of things for each of these choices."""
        side = self._side[numbers]
        if side.shape[1] == self._size:
            return side
        chosen = np.ones((len(side), self._count), bool)
        np.put_along_axis(chosen, side, False, axis=1)
        return chosen.nonzero()[1].reshape(len(side), self._size)

    def least_within(self, values: Ints, t: int) -> Ints:
        """For each choice, the least of the values at most t swaps away, its own included."""
        for faces in self._faces[:t]:
            below = np.full(faces.max() + 1, values.max())
            np.minimum.at(below, faces.ravel(), np.tile(values, len(faces)))
            values = below
        for faces in reversed(self._faces[:t]):
            values = values[faces].min(axis=0)
        return values


def _combinations(count: int, size: int) -> Ints:
    """Rising rows, in the order in which the row (a, b, c, …) has the number Σ C(a,1) + C(b,2) …"""
    falling = itertools.combinations(range(count - 1, -1, -1), size)
    rows = np.fromiter(itertools.chain.from_iterable(falling), np.int64)
    return rows.reshape(math.comb(count, size), size)[::-1, ::-1]


def _faces(count: int, rows: Ints) -> Ints:
    """Entry (i, r) is the number of row r without its i-th thing."""
    size = rows.shape[1]
    binomial = np.array([[math.comb(n, j) for j in range(1, size)] for n in range(count)], np.int64)
    places = np.arange(size - 1)
    return np.array([binomial[np.delete(rows, i, 1), places].sum(axis=1) for i in range(size)])


@dataclass(frozen=True)
class LocalOptimum:
    centres: list[str]
    cost: float
    ratio: float  # To the optimum.
    basin: int  # From how many sets the descent by best swaps ends here.
    trips: tuple[Tour, ...] | None = None  # If the centres are depots, and the cost a length.

    @property
    def optimal(self) -> bool:
        return self.ratio <= 1 + TOLERANCE


class Landscape:
    """The cost of every set of centres. `subsets` may be shared by problems of one shape."""

    formula = "3 + 2/t"  # Of `ceiling`.

    def __init__(
        self,
        instance: Instance,
        problem: MedianProblem,
        subsets: Subsets,
        budget: Budget | None = None,
    ) -> None:
        self.instance, self.problem, self.subsets = instance, problem, subsets
        self._free = _free_sites(problem)
        parts = []
        for first in range(0, len(subsets), _CHUNK):
            if budget and budget.cancelled:
                raise InputError("It was stopped before every set of centres had its price.")
            parts.append(_prices(problem, self.centres(slice(first, first + _CHUNK))))
        self.costs = np.concatenate(parts)
        self.cheapest_first = self.costs.argsort(kind="stable")
        self.optimum = float(self.costs[self.cheapest_first[0]])

    @classmethod
    def of(
        cls,
        instance: Instance,
        k: int,
        rho: float = 0.0,
        open: Iterable[Any] = (),
        *,
        max_sets: int = MAX_SETS,
        budget: Budget | None = None,
    ) -> "Landscape":
        """Price every set, if there are few enough.

        >>> trap = Instance.from_points([(12, 13), (15, 9), (16, 10), (20, 1), (0, 20)])
        >>> landscape = Landscape.of(trap, k=2)
        >>> [[round(found.ratio, 2) for found in landscape.local_optima(t)] for t in (1, 2)]
        [[1.0, 1.51], [1.0]]
        """
        mean_of_directions(instance)  # It refuses an island.
        problem = MedianProblem.from_instance(instance, k, rho, open)
        return cls(instance, problem, subsets_of(problem, max_sets), budget)

    def changed(self, instance: Instance) -> "Landscape":
        """The same question, of these points after they have moved or changed their weights."""
        problem = replace(self.problem, metric=instance.metric, weights=instance.demand)
        return Landscape(instance, problem, self.subsets)

    def centres(self, numbers: Ints | slice) -> Ints:
        """A row of points for each of these sets."""
        chosen, pinned = self._free[self.subsets.members(numbers)], self.problem.pinned
        return np.hstack([np.broadcast_to(pinned, (len(chosen), len(pinned))), chosen])

    @cached_property
    def ratios(self) -> Floats:
        if self.optimum > 0:
            return self.costs / self.optimum
        return np.where(self.costs > 0, np.inf, 1.0)

    def successors(self, t: int) -> Ints:
        """Where the best swap of up to t centres leads from each set; a local optimum stays."""
        own = np.arange(len(self.costs))
        ranks = np.empty_like(own)
        ranks[self.cheapest_first] = own
        best = self.cheapest_first[self.subsets.least_within(ranks, t)]
        return np.where(self.costs[best] < self.costs * (1 - TOLERANCE), best, own)

    def local_optima(self, t: int) -> list[LocalOptimum]:
        """All sets that no swap of up to t centres improves, cheapest first."""
        ends = self.successors(whole_number("t", t))
        while (ends != ends[ends]).any():
            ends = ends[ends]
        basins = np.bincount(ends, minlength=len(ends))
        found = self.cheapest_first[basins[self.cheapest_first] > 0]
        columns = (column[found].tolist() for column in (self.costs, self.ratios, basins))
        centres = map(self.instance.ids_of, np.sort(self.centres(found)))
        return [LocalOptimum(*row) for row in zip(centres, *columns, strict=True)]

    @cached_property
    def best(self) -> LocalOptimum:
        return self.local_optima(1)[0]

    def has_traps(self, t: int) -> bool:
        """Whether swaps of up to t centres can get stuck short of the cheapest set."""
        stays = self.successors(t) == np.arange(len(self.costs))
        return bool((self.ratios[stays] > 1 + TOLERANCE).any())

    def ceiling(self, t: int) -> float | None:
        """The ratio that no local optimum can exceed, if the theorem covers this problem."""
        return None if self.problem.unmet_condition else 3 + 2 / t


def subsets_of(problem: MedianProblem, max_sets: int) -> Subsets:
    """All choices of centres, if there are few enough."""
    if problem.metric.size > MAX_POINTS:
        raise InputError(
            f"Trying every set of centres takes at most {MAX_POINTS} points, and there are "
            f"{problem.metric.size:,}; choose a smaller instance."
        )
    count, size = len(_free_sites(problem)), problem.k - len(problem.pinned)
    max_sets = max_sets * 10 // max(10, problem.k)  # Long rows of centres take room too.
    if math.comb(count, size) > max_sets:
        raise InputError(
            f"There are {math.comb(count, size):,} ways to choose {size} of {count} sites, and "
            f"the limit is {max_sets:,}; lower k or choose a smaller instance."
        )
    return Subsets(count, size)


def _free_sites(problem: MedianProblem) -> Ints:
    return problem.sites[(problem.sites[:, None] != problem.pinned).all(axis=1)]


def _prices(problem: MedianProblem, sets: Ints) -> Floats:
    """Med(S) + ρ·Tree(S) for each row S."""
    distances = problem.metric.matrix()
    nearest = distances[sets[:, 0]]
    for column in sets.T[1:]:
        np.minimum(nearest, distances[column], out=nearest)
    costs = nearest @ problem.weights
    if not problem.rho or problem.metric.size == 1:
        return costs
    # Contracting saves the longest edge between each two centres that follow in linkage order.
    linkage, places = problem.linkage, np.sort(problem.linkage.place[sets])
    longest = np.maximum.accumulate(np.triu(linkage.boundary), axis=1)
    kept = np.ones((len(sets), len(linkage.lengths)))
    np.put_along_axis(kept, longest[places[:, :-1], places[:, 1:] - 1], 0.0, axis=1)
    return costs + problem.rho * (kept @ linkage.lengths)
