"""The k-median Steiner forest problem over numbered points."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute.core import (
    Bools,
    Instance,
    Ints,
    Metric,
)
from locroute.core.caching import cached_property
from locroute.core.metrics.resolution import resolution_of
from locroute.core.run.certificates import BestCertificate
from locroute.core.sites import named_sites, require_clients, site_count
from locroute.steiner.forests import NO_POINTS
from locroute.steiner.shrunk_graph import Shrunk, shrink_sites


@dataclass(frozen=True)
class SteinerProblem:
    """Join every client to one of at most k sites, all `pinned` among them, by a short forest."""

    instance: Instance
    k: int
    pinned: Ints

    @classmethod
    def from_instance(cls, instance: Instance, k: Any, open: Iterable[Any]) -> "SteinerProblem":
        pinned = named_sites(instance, open)
        k = site_count(instance, k, pinned, exact=False)
        require_clients(instance)
        return cls(instance, k, pinned)

    @property
    def metric(self) -> Metric:
        return self.instance.metric

    @cached_property
    def resolution(self) -> float:
        clients = self.instance.clients
        return resolution_of(self.metric, clients, len(clients))

    @cached_property
    def certificates(self) -> BestCertificate:
        return BestCertificate()

    @cached_property
    def is_terminal(self) -> Bools:
        """The points that every answer contains: the clients and the pinned sites."""
        mask = self.instance.is_client.copy()
        mask[self.pinned] = True
        return mask

    @cached_property
    def shrunk(self) -> Shrunk:
        return self.shrunk_with(NO_POINTS)

    def shrunk_with(self, junctions: Ints) -> Shrunk:
        """H, with these junctions treated as clients."""
        clients = np.r_[self.instance.clients, junctions]
        return shrink_sites(self.metric, clients, self.instance.sites, self.pinned)
