"""A scene: the points of an instance, and what is drawn over them frame by frame.

Each item is stored once, with the frames in which it appears and vanishes. So a long run costs
little more than its changes, and any frame can be drawn without the ones before it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute.core import Floats, Instance, Ints
from locroute.core.caching import cached_property
from locroute.core.metrics.networks import Network
from locroute.core.metrics.symmetric import PointMetric
from locroute.core.text import number
from locroute.draw.geo.basemap.sheet import zoomable_sheet
from locroute.draw.geo.layout import plane_positions, projection_of, to_scale
from locroute.draw.geo.legs import Bends
from locroute.draw.scene import layers
from locroute.draw.scene.colours import MUTED, SHADES, inherited_colours, site_colours
from locroute.draw.scene.day import day_data
from locroute.draw.scene.layers import Layer
from locroute.draw.scene.panel import (
    Allowance,
    Chapter,
    Entry,
    Frame,
    LitLine,
    PointNotes,
    Pseudocode,
    panel_data,
)
from locroute.draw.scene.tracks import Track, TripTrack
from locroute.report.shifts import Schedule

_KINDS = ("discs", "lines", "marks", "labels")
_NAMED_POINTS = 30
_LABELLED_LINKS = 40
_LENGTH_DIGITS = 80  # In all the links' labels together. More would hide the links.


class Scene:
    """Call `frame`, then say what changes. A layer keeps its items until they are replaced.

    `final_sites` fixes the depots' colours, which are then the same in every view of the answer.

    >>> scene = Scene(Instance.from_points([(0, 0), (3, 4)]))
    >>> scene.frame("Join the two points", "Tree", cost=5)
    >>> scene.lines(layers.FOREST, [(0, 1)])
    >>> len(scene.items(layers.FOREST))
    1
    """

    def __init__(self, instance: Instance, final_sites: ArrayLike = ()) -> None:
        self.instance = instance
        self.positions = plane_positions(instance)
        self.projection = projection_of(instance)
        self.directed = bool(instance.directed or instance.roads)  # Trips show which way they run.
        self.to_scale = to_scale(instance)
        self.margins: tuple[int, int] | None = None  # Free pixels across and down.
        self.frames: list[Frame] = []
        self.chapters: list[Chapter] = []
        self.answer: int | None = None  # The frame that shows the answer, if more follow it.
        self.texts: dict[str, int] = {}
        self.facts: dict[str, Any] = {}  # For the player's panel: see `plan.describe`.
        self.schedule: Schedule | None = None  # The answer's, on a delivery day.
        self._tracks: dict[Layer, Track] = {}
        self._flows: dict[int, dict[str, Any]] = {}  # By frame.
        self._amounts: dict[int, dict[str, float]] = {}  # Likewise.
        self._trips, self._roots, self._tree = TripTrack(), Track(), Track()
        self._swaps: dict[str, Any] | None = None
        self._final = np.asarray(final_sites, np.int64)
        self._final_colours = site_colours(instance.metric, self._final)
        self._draw_ground()

    def chapter(
        self, title: str, sentence: str = "", measure: str = "Cost", lesson: str = ""
    ) -> None:
        """Begin a named part of the run, to which the frames that follow belong.

        The slider shows the title, so keep it to a few words. `sentence` stands above every caption
        of the chapter and says what its steps are for. `measure` names the frames' `cost`.
        Naming the current chapter again does nothing, and a chapter with no frames is dropped.
        After its first few frames, a long chapter plays faster. In the app, its captions link to
        the `lesson`.
        """
        if self.chapters and self.chapters[-1].first == len(self.frames):
            self.chapters.pop()
        if not self.chapters or self.chapters[-1].title != title:
            self.chapters.append(Chapter(title, sentence, measure, len(self.frames), lesson))

    def frame(
        self, caption: str, phase: str = "", cost: float | None = None, measure: str = ""
    ) -> None:
        """Begin a frame of the current chapter. A `phase` begins a chapter with no sentence."""
        if phase or not self.chapters:
            self.chapter(phase, measure=measure or "Cost")
        chapter, cost = self.chapters[-1], None if cost is None else float(cost)
        self.frames.append(Frame(caption, chapter.title, cost, measure or chapter.measure))
        if len(self.frames) > 1:
            self.clear(*(layer for layer in self._tracks if layer.fleeting))

    def worth_drawing(self, count: int) -> set[int]:
        """Which of `count` like steps get a frame: all, or on a large map an even selection."""
        room = max(2, min(150, 150_000 // len(self.instance)))
        return set(np.linspace(0, count - 1, min(count, room)).round().astype(int).tolist())

    def lines(
        self,
        layer: Layer,
        edges: ArrayLike,
        colour: ArrayLike | None = None,
        size: ArrayLike | None = None,
        lengths: ArrayLike = 0,
    ) -> None:
        """Lines between pairs of points. `colour` and `size` are one for all, or one a line.

        The player quotes the `lengths` of the lines that can be selected.
        """
        colour = layer.colour if colour is None else colour
        size = layer.size if size is None else size
        self._tracks.setdefault(layer, Track()).replace(self._now, edges, colour, size, lengths)

    def marks(
        self,
        layer: Layer,
        points: ArrayLike,
        colour: ArrayLike | None = None,
        size: ArrayLike | None = None,
    ) -> None:
        """Marks on points. In a layer of discs, `size` is the radius in the instance's units."""
        self.lines(layer, np.repeat(np.asarray(points, np.int64), 2), colour, size)

    def labels(
        self, layer: Layer, places: ArrayLike, texts: Iterable[str], colour: ArrayLike | None = None
    ) -> None:
        """Plain text beside points, or along pairs of points. The player keeps labels apart."""
        numbers = [self.texts.setdefault(text, len(self.texts)) for text in texts]
        (self.lines if np.ndim(places) == 2 else self.marks)(layer, places, colour, numbers)

    def clear(self, *which: Layer) -> None:
        for layer in which:
            if layer in self._tracks:
                self.lines(layer, ())

    def clear_the_map(self) -> None:
        """Leave only the points, their names and their network."""
        self.clear(*self._tracks)
        self.trips((), ())
        self._draw_ground()

    def trips(
        self,
        walks: Sequence[Sequence[int]],
        loads: Iterable[Sequence[float]],
        capacities: Sequence[float] = (),
    ) -> None:
        """The trips that can be selected and driven from now on: each a depot, then its stops.

        They have `capacities` if they have vehicles of their own.
        """
        self._trips.replace(self._now, walks, loads, capacities)

    def flows(
        self,
        links: Ints,
        flow: Floats,
        copies: Ints,
        types: Ints | None,
        paths: list[list[int]] | None,
    ) -> None:
        """What this frame's cables carry, so that the list can say whom each site serves."""
        (a, b), lengths = links.T, self.instance.metric.pairs(*links.T)
        columns = {"a": a, "b": b, "lengths": lengths, "flows": flow, "copies": copies}
        columns |= {} if types is None else {"types": types}
        self._flows[self._now] = {name: values.tolist() for name, values in columns.items()}
        self._flows[self._now]["ends"] = paths and {str(path[0]): int(path[-1]) for path in paths}

    def amounts(self, clients: Ints, sites: Ints, amounts: Floats) -> None:
        """What these rays of this frame carry. Every other carries its client's whole demand."""
        rays = (f"{client},{site}" for client, site in zip(clients, sites, strict=True))
        self._amounts[self._now] = dict(zip(rays, amounts.tolist(), strict=True))

    def contract(self, roots: ArrayLike, edges: ArrayLike = (), lengths: ArrayLike = 0) -> None:
        """From now on, the Contracted view merges `roots` and lays this forest out around them.

        With no edges, it lays out the trips. A scene that never calls this has no such view.
        """
        self._roots.replace(self._now, np.repeat(np.asarray(roots, np.int64), 2))
        self._tree.replace(self._now, edges, length=lengths)

    def ledger(self, entries: Iterable[Entry]) -> None:
        """The terms of this frame's cost, and last their sum."""
        self.frames[-1] = replace(self.frames[-1], ledger=tuple(entries))

    def light(self, pseudocode: Pseudocode, line: str, values: str = "") -> None:
        """Show the algorithm beside this frame, with the line lit that made it."""
        assert line in pseudocode.lines, f"{pseudocode.title} has no line {line}."
        self.frames[-1] = replace(self.frames[-1], line=LitLine(pseudocode, line, values))

    def allowance(self, source: str, spent: Iterable[Entry], allowed: Iterable[Entry]) -> None:
        """Show what the run has spent by this frame, against what its proof allows."""
        allowance = Allowance(source, tuple(spent), tuple(allowed))
        self.frames[-1] = replace(self.frames[-1], allowance=allowance)

    def note_points(self, *notes: PointNotes) -> None:
        """What pointing at some points says in this frame. Frames may share their notes."""
        self.frames[-1] = replace(self.frames[-1], notes=notes)

    def price_swaps(self, prices: dict[str, Any]) -> None:
        """In this frame, selecting an open site tints the others by `swaps.price_data`."""
        self._swaps, self.frames[-1] = prices, replace(self.frames[-1], priced=True)

    def colours_of(self, sites: Ints) -> Ints:
        """Each site takes the colour of the final site that it becomes."""
        return inherited_colours(self.instance.metric, sites, self._final, self._final_colours)

    def open(self, sites: ArrayLike, colours: Ints | None = None) -> Ints:
        """Show these sites as open. Returns a colour for every point: muted but at those sites."""
        sites = np.asarray(sites, np.int64)
        colour_at = np.full(len(self.instance), MUTED)
        colour_at[sites] = self.colours_of(sites) if colours is None else colours
        size = np.interp(len(sites), [15, 100, 1000], [layers.OPEN.size, 7.5, 4])
        self.marks(layers.OPEN, sites, colour_at[sites], size.round(1))
        return colour_at

    def tint(self, colours: ArrayLike = MUTED) -> None:
        """Colour the clients, given one colour or one for every point."""
        clients = self.instance.clients
        colours = np.broadcast_to(colours, len(self.instance))
        self.marks(layers.CLIENTS, clients, colours[clients], self.radii[clients])

    def anchor(self, x: float, y: float) -> int:
        """A place on the page that is no point of the instance. Use its number like a point's."""
        self.positions = np.r_[self.positions, [(x, y)]]
        return len(self.positions) - 1

    @cached_property
    def root(self) -> int:
        """An anchor just above the map, for the vertex to which sites are contracted."""
        low, high = self.positions.min(axis=0), self.positions.max(axis=0)
        return self.anchor((low[0] + high[0]) / 2, high[1] + 0.04 * ((high - low).max() or 1))

    @property
    def layers(self) -> list[Layer]:
        """From the lowest up."""
        return sorted(self._tracks, key=lambda layer: (_KINDS.index(layer.kind), layer.z))

    def label(self, layer: Layer) -> str:
        """A layer's name in the legend, in the problem's own words for a site and a client."""
        site, client = self.facts.get("site", "site"), self.facts.get("client")
        own = {"client": f"{client}s".capitalize()} if client else {}
        if site != "site":
            own |= {"open": f"{site}s".capitalize(), "assignment": f"To the nearest {site}"}
        return own.get(layer.role, layer.title)

    def items(self, layer: Layer, frame: int = -1) -> Floats:
        """Rows of (point, other point, colour, size) that a frame shows in a layer."""
        return self._tracks.get(layer, Track()).at(frame % max(1, len(self.frames)))[:, :4]

    def all_items(self, layer: Layer) -> Floats:
        """Likewise, those of all frames."""
        return self._tracks[layer].rows()[:, :4]

    @property
    def manhattan(self) -> bool:
        metric = self.instance.metric
        return isinstance(metric, PointMetric) and metric.distance == "manhattan"

    @property
    def bends(self) -> Bends:
        """Of the roads that the last frame's trips follow."""
        legs = [self.items(layer)[:, :2] for layer in (layers.TRIPS, layers.DEPOT_LEGS)]
        return Bends(self.instance, self.positions, np.concatenate(legs).astype(np.int64))

    def to_dict(self) -> dict[str, Any]:
        """What the player reads."""
        instance = self.instance
        digits = 6 - int(np.log10(np.ptp(self.positions, axis=0).max() or 1))
        x, y = self.positions.round(digits).T.tolist()
        tracks = {layer: self._tracks[layer].to_dict() for layer in self.layers}
        used = [layer for layer, track in tracks.items() if track["count"]]
        frames = self.frames or [Frame("", "", None, "")]
        sheet = self.projection and zoomable_sheet(self.projection, self.positions)
        return {
            "x": x,
            "y": y,
            "ids": instance.ids,
            "names": instance.names,
            "demand": instance.demand.tolist(),
            "roles": (instance.is_client + 2 * instance.is_site).tolist(),
            "unit": instance.unit,
            "toScale": self.to_scale,
            "geography": sheet and sheet.to_dict(),
            "directed": self.directed,
            "roads": self.bends.to_dict() if instance.roads else None,
            "margins": self.margins,
            "manhattan": self.manhattan,
            "shades": SHADES,
            "texts": list(self.texts),
            **panel_data(frames, used),
            "answer": len(frames) - 1 if self.answer is None else self.answer,
            "chapters": [asdict(part) for part in self.chapters if part.first < len(self.frames)],
            "layers": [
                asdict(layer) | {"label": self.label(layer)} | tracks[layer] for layer in used
            ],
            "trips": self._trips.to_list(instance),
            "flows": self._flows,
            "amounts": self._amounts,
            "contraction": {"roots": self._roots.to_dict(), "tree": self._tree.to_dict()},
            "swaps": self._swaps,
            "facts": self.facts,
            "day": self.schedule and day_data(self.schedule),
        }

    @property
    def _now(self) -> int:
        return max(0, len(self.frames) - 1)

    @cached_property
    def radii(self) -> Floats:
        """A marker's area shows its demand; a crowded map gets smaller markers."""
        demand = self.instance.demand
        usual = np.interp(np.log10(len(demand)), [1.3, 2, 3, 4, 5], [6, 4.2, 2.6, 1.5, 0.8])
        unit = (
            max(demand[demand > 0].mean(), demand.max() * (usual / 14) ** 2) if demand.any() else 1
        )
        return np.maximum(
            usual * np.sqrt(demand / unit), max(min(usual, 2) * 0.8, usual * 0.55)
        ).round(1)

    def _draw_ground(self) -> None:
        instance, metric = self.instance, self.instance.metric
        self.tint()
        small = 1 if len(instance) <= 300 else 0.6
        for layer, is_site in ((layers.SITES, True), (layers.JUNCTIONS, False)):
            points = np.flatnonzero(~instance.is_client & (instance.is_site == is_site))
            self.marks(layer, points, size=layer.size * small)
        if len(instance) <= _NAMED_POINTS:
            points = np.arange(len(instance))
            self.labels(layers.NAMES, points, map(instance.label, points.tolist()))
        if isinstance(metric, Network):
            faint = 1.0 if len(metric.links) <= 1000 else 0.3
            self.lines(layers.LINKS, metric.links, size=faint)
            if len(metric.links) <= _LABELLED_LINKS:
                lengths = list(map(number, metric.lengths))
                if len("".join(lengths)) <= _LENGTH_DIGITS:
                    self.labels(layers.LENGTHS, metric.links, lengths)
