"""The k-median forest problem over numbered points: what every search and bound here is given."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from locroute.core import Floats, InputError, Instance, Ints, Metric, Trace
from locroute.core.caching import cached_property
from locroute.core.checks import non_negative
from locroute.core.limits import SLACK
from locroute.core.messages import Message, Part, Setting
from locroute.core.metrics.resolution import resolution_of
from locroute.core.metrics.space import EXACT, MATRIX
from locroute.core.metrics.symmetric import MAX_CUBIC_POINTS
from locroute.core.products import dot
from locroute.core.run.certificates import BestCertificate
from locroute.core.sites import named_sites, site_count
from locroute.graphs.linkage import Linkage, contracted_tree, single_linkage

_ROWS_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class MedianProblem:
    """Choose k of `sites`, all `pinned` among them, to minimise Med(S) + ρ·Tree(S).

    Med(S) is Σ weight(u)·d(u, S). Tree(S) is MST(V/S) over every point of the metric.
    """

    metric: Metric
    weights: Floats
    sites: Ints
    k: int
    rho: float = 0.0
    pinned: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    second_metric: Metric | None = None  # The tree part's own metric, if it has one.

    @classmethod
    def from_instance(
        cls, instance: Instance, k: int, rho: float = 0.0, open: Iterable[Any] = ()
    ) -> "MedianProblem":
        """Check a user's parameters and number the points."""
        pinned = named_sites(instance, open)
        k, rho = site_count(instance, k, pinned), non_negative("rho", rho)
        metric, second = instance.metric, instance.second_metric
        return cls(metric, instance.demand, instance.sites, k, rho, pinned, second)

    @cached_property
    def linkage(self) -> Linkage:
        return single_linkage(self.second_metric or self.metric)

    @cached_property
    def certificates(self) -> BestCertificate:
        return BestCertificate()

    @cached_property
    def resolution(self) -> float:
        clients = np.flatnonzero(self.weights + self.rho)
        return resolution_of(self.metric, clients, self.weights.sum() + self.rho * len(clients))

    def reweighted(self, weights: Floats, rho: float) -> "MedianProblem":
        """The same points under another objective, without a second spanning tree."""
        other = replace(self, weights=weights, rho=rho)
        vars(other)["linkage"] = self.linkage
        return other

    def service(self, centres: Ints) -> tuple[Floats, Ints]:
        """Each point's distance to its nearest centre, and that centre. The last is remembered."""
        centres, known = np.sort(centres), vars(self).get("_service")
        if known is None or not np.array_equal(known[0], centres):
            found = self.metric.nearest(np.arange(self.metric.size), centres)
            known = vars(self)["_service"] = centres, found
        return known[1]

    def median(self, centres: Ints) -> float:
        return dot(self.weights, self.service(centres)[0])

    def tree(self, centres: Ints) -> float:
        return contracted_tree(self.linkage, centres)[1]

    def cost(self, centres: Ints) -> float:
        return self.median(centres) + (self.rho * self.tree(centres) if self.rho else 0.0)

    @property
    def widest_swap(self) -> int:
        """The most centres in which two answers can differ."""
        return min(self.k - len(self.pinned), len(self.sites) - self.k)

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every set of centres is known to cost a whole number."""
        kind, rounding, *_, matrix = self.metric.space
        if kind != MATRIX and rounding == EXACT:
            return False
        factors = [self.weights, *matrix, self.rho * self.linkage.lengths]
        return all((values == np.floor(values)).all() for values in factors)

    @cached_property
    def unmet_condition(self) -> str | None:
        """Why the paper's factor 3 + 2/t does not cover this problem, as a clause; or None."""
        first, second = self.metric, self.second_metric
        if not self.rho or second is None:
            return first.triangle_violation
        if reason := inconsistency(first, second, self.sites) or first.triangle_violation:
            return reason
        return second.triangle_violation and f"in the second metric, {second.triangle_violation}"


class Solution(NamedTuple):
    """Where a search ended, and how it got there."""

    centres: Ints
    cost: float
    trace: Trace
    local_optimum: bool  # They cost no more than centres that no swap of up to t improves.
    bound: float | None = None  # From `local_search`, only if its swaps reach every other answer.


def starting_centres(instance: Instance, problem: MedianProblem, start: Iterable[Any]) -> Ints:
    """The points that `start` names, once they are known to fit beside the pinned sites."""
    first = named_sites(instance, start, "a starting centre")
    count = len(np.union1d(first, problem.pinned))
    if count > problem.k:
        named: list[Part] = [Setting("start"), " names"]
        if len(problem.pinned):
            named = [Setting("start"), " and ", Setting("open"), " name"]
        raise InputError(Message(*named, f" {count:,} centres, but k is only {problem.k:,}."))
    return first


def inconsistency(first: Metric, second: Metric, sites: Ints) -> str | None:
    """Why the proof of 3 + 2/t fails if the tree is measured in `second`, as a clause; or None.

    The proof mixes the metrics in one place: the centre η(f*) nearest to an optimal centre f* must
    be the nearest in both. Section 4 of the arXiv version asks that they order all pairs alike. It
    is enough that from each site, some one order of the other sites is by distance in both.

    >>> from locroute.core.metrics.symmetric import PointMetric
    >>> line, sites = PointMetric(np.array([(0.0, 0), (1, 0), (3, 0)])), np.arange(3)
    >>> inconsistency(line, PointMetric(line.points**2), sites)
    >>> inconsistency(line, PointMetric(line.points**0.5), sites)
    'the two metrics disagree on which sites are nearer, so a local optimum can be arbitrarily bad'
    """
    if _same(first, second):
        return None
    if len(sites) > MAX_CUBIC_POINTS:
        return f"whether two metrics agree is not checked above {MAX_CUBIC_POINTS:,} sites"
    for start in range(0, len(sites), _ROWS_AT_ONCE):
        rows = sites[start : start + _ROWS_AT_ONCE]
        one, other = _scaled(first.matrix(rows, sites)), _scaled(second.matrix(rows, sites))
        order = np.argsort(one + other, axis=1)  # If any order suits both, this one does.
        if not (_rises(one, order) and _rises(other, order)):
            return (
                "the two metrics disagree on which sites are nearer, so a local optimum can be "
                "arbitrarily bad"
            )
    return None


def _same(first: Metric, second: Metric) -> bool:
    if type(first) is not type(second):
        return False
    return all(map(np.array_equal, first.arrays(), second.arrays()))


def _scaled(lengths: Floats) -> Floats:
    return lengths / (lengths.max() or 1.0)


def _rises(lengths: Floats, order: Ints) -> bool:
    """Whether each row never falls in this order, but for rounding error."""
    ordered = np.take_along_axis(lengths, order, axis=1)
    return bool((np.maximum.accumulate(ordered, axis=1) <= ordered * (1 + SLACK)).all())
