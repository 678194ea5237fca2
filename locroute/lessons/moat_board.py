"""Moats that a student widens around clients, where every site may open.

A moat surrounds a *cluster*: clients that tight edges join. No edge may be crossed by more width
than its length. Every forest crosses every moat on its way to a site, so none is shorter than the
sum of the widths. A cluster that has reached a site is *served*, and gets no further moat.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from locroute.checking.bounds.moats import Moats
from locroute.checking.bounds.question import distances
from locroute.core import Bools, Floats, InputError, Instance, Ints
from locroute.core.caching import cached_property
from locroute.core.run.certificates import Certificate
from locroute.core.text import number
from locroute.lessons.widening import Rim, client_and_width, word_for

_TIGHT = 1e-9  # An edge with less slack is tight.
_SERVED = -1


class Moat(NamedTuple):
    client: str  # The first of the cluster that it surrounds.
    width: float


Widths = tuple[Moat, ...]  # In the order in which they were made, so from the inside out.


@dataclass(frozen=True)
class Growth:
    """What some moats have made of the points."""

    moats: Moats
    slack: Floats  # For each pair of points, its length less the width that crosses it.
    cluster_of: Ints  # For each point, the first client of its cluster; or _SERVED.
    edges: tuple[tuple[int, int], ...]  # The forest, in the order in which they went tight.

    @property
    def dual(self) -> float:
        return float(self.moats.widths.sum())

    @property
    def growing(self) -> list[int]:
        """The first client of each cluster that is not yet served."""
        return sorted(set(self.cluster_of.tolist()) - {_SERVED})

    def cluster(self, client: int) -> Bools:
        return np.asarray(self.cluster_of == self.cluster_of[client])

    def next_tight(self, client: int) -> tuple[int, int]:
        """The edge with the least slack that leaves this client's cluster."""
        inside = self.cluster(client)
        slack = np.where(inside[:, None] & ~inside, self.slack, np.inf)
        return divmod(int(slack.argmin()), len(slack))

    def room(self, client: int) -> float:
        return float(self.slack[self.next_tight(client)])


@dataclass(frozen=True)
class MoatBoard:
    """Each point must be a client or a site, and none both."""

    instance: Instance
    start: Widths = ()

    @cached_property
    def lengths(self) -> Floats:
        return distances(self.instance.metric)

    def growth(self, widths: Widths) -> Growth:
        return _growth(self, widths)

    def certificate(self, widths: Widths) -> Certificate:
        """For `checking.bounds.proved_by`, which finds the same bound as `Growth.dual`."""
        moat_of, points = np.nonzero(self.growth(widths).moats.members)
        moats = {
            "widths": [moat.width for moat in widths],
            "parents": [-1] * len(widths),  # Each moat lists all its points instead.
            "points": self.instance.ids_of(points),
            "moat_of": moat_of.tolist(),
        }
        return {"kind": "moats", "moats": moats}

    def primal(self, growth: Growth) -> float:
        return float(sum(self.lengths[edge] for edge in growth.edges))

    def rims(self, widths: Widths) -> list[Rim]:
        growth = self.growth(widths)
        radii = growth.moats.around()
        rims = []
        for first in growth.growing:
            members = np.flatnonzero(growth.cluster(first))
            cluster = tuple(self.instance.ids_of(members))
            title = f"Moat around {', '.join(cluster)}"
            own = growth.moats.widths[self._is_around(growth, first)].sum()
            at_most = f"{self.edge_name(growth.next_tight(first))} is tight"
            for client, radius in zip(cluster, radii[members].tolist(), strict=True):
                most = radius + growth.room(first)
                rims.append(Rim(client, title, radius, radius - float(own), most, cluster, at_most))
        return rims

    def dragged(self, widths: Widths, client: str, radius: float) -> Widths:
        """It stops where an edge goes tight. Only a cluster's outermost moat can be narrowed."""
        rim = next((rim for rim in self.rims(widths) if rim.client == client), None)
        if rim is None:
            return widths
        radius = min(max(rim.least, radius), rim.most)
        if radius == rim.radius:
            return widths
        growth = self.growth(widths)
        is_replaced = self._is_around(growth, self.instance.ids.index(client))
        others = tuple(moat for moat, old in zip(widths, is_replaced, strict=True) if not old)
        width = radius - rim.least
        return (*others, Moat(rim.cluster[0], width)) if width > _TIGHT else others

    def grown_evenly(self, widths: Widths) -> Widths:
        """One step of the primal-dual algorithm: all moats widen alike until an edge is tight."""
        growth = self.growth(widths)
        if not growth.growing:
            return widths
        grows = (growth.cluster_of != _SERVED).astype(float)
        speed = grows[:, None] + grows  # At which an edge between two clusters loses its slack.
        apart = growth.cluster_of[:, None] != growth.cluster_of
        step = float((growth.slack[apart] / speed[apart]).min())
        radii = growth.moats.around()
        for first in growth.growing:
            widths = self.dragged(widths, self.instance.ids[first], float(radii[first]) + step)
        return widths

    def words(self, widths: Widths) -> list[str]:
        return [word_for(*moat) for moat in widths]

    def read(self, words: Sequence[str]) -> Widths:
        """Each word widens the moat around a client's cluster."""
        widths = self.start
        for word in words:
            client, width = client_and_width(word)
            rims = {rim.client: rim for rim in self.rims(widths)}
            if client not in rims or not width >= 0:
                raise InputError(
                    "A moat names a client that has not reached a site, a hyphen, and a width; "
                    f"{word!r} does not."
                )
            rim = rims[client]
            if rim.radius + width > rim.most + _TIGHT:
                raise InputError(
                    f"The moat {word!r} is too wide: {rim.at_most} at the width "
                    f"{number(rim.most - rim.radius)}."
                )
            widths = self.dragged(widths, client, rim.radius + width)
        return widths

    def edge_name(self, edge: tuple[int, int]) -> str:
        return "–".join(self.instance.ids[end] for end in sorted(edge))

    def _widened(self, growth: Growth, client: int, width: float) -> Growth:
        """With one more moat, and the edges that it makes tight. None of them closes a cycle."""
        members = np.vstack([growth.moats.members, growth.cluster(client)])
        moats = Moats(members, np.append(growth.moats.widths, width))
        slack = self.lengths - moats.between()
        cluster_of = growth.cluster_of.copy()
        edges = list(growth.edges)
        for a, b in np.argwhere(slack <= _TIGHT).tolist():
            kept, merged = sorted(cluster_of[[a, b]])
            if kept != merged:
                cluster_of[cluster_of == merged] = kept
                edges.append((a, b))
        return Growth(moats, slack, cluster_of, tuple(edges))

    @staticmethod
    def _is_around(growth: Growth, client: int) -> Bools:
        """For each moat, whether it surrounds the whole of this client's cluster."""
        return np.asarray((growth.moats.members == growth.cluster(client)).all(axis=1))


@lru_cache(maxsize=512)
def _growth(board: MoatBoard, widths: Widths) -> Growth:
    """Each move asks for the state before it several times, so states are kept."""
    instance = board.instance
    if widths:
        client, width = widths[-1]
        return board._widened(_growth(board, widths[:-1]), instance.ids.index(client), width)
    moats = Moats(np.empty((0, len(instance)), bool), np.empty(0))
    cluster_of = np.where(instance.is_site, _SERVED, np.arange(len(instance)))
    return Growth(moats, board.lengths, cluster_of, ())
