"""The layers of one frame as Plotly's traces, in plain dicts.

A layer of marks is one trace. Plotly gives a line one colour and one width, so a layer of lines or
discs has a trace for each look, and all of them bear the layer's name.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from plotly.colors import hex_to_rgb

from locroute.core import Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.day import Day
from locroute.core.text import number
from locroute.draw.scene.colours import HUES, INK, PAPER, SHADES, shade
from locroute.draw.scene.layers import Layer
from locroute.draw.scene.scene import Scene
from locroute.exports.figure.markup import plain
from locroute.exports.figure.stills import ROOT, Still
from locroute.exports.placing import ARROW_AT, CROWDED, Label, arrow_length, placed_labels

Trace = dict[str, Any]

_KINDS = ("discs", "lines", "marks", "labels")
_SYMBOLS = {"triangle": "triangle-up", "cross": "x-thin"}
_DIAMETERS = {"star": 1.65, "square": 1.85, "cross": 1.6}  # Plotly's size for a radius of 1.
_UNTITLED = {"discs": "Discs", "lines": "Lines", "marks": "Marks", "labels": "Labels"}
_SVG_POINTS = 10_000  # A larger map is drawn by WebGL.
_FAINTEST_DISC = 0.06  # The discs of one trace do not darken where they overlap.
_GAP = complex(math.nan, math.nan)

# Plotly checks an array of colours name by name, which is slow, and so marks get numbers.
_PALETTE = SHADES["light"]
_COLOURS = {
    "colorscale": [(place / (len(_PALETTE) - 1), ink) for place, ink in enumerate(_PALETTE)],
    "cmin": 0,
    "cmax": len(_PALETTE) - 1,
}


class Key(NamedTuple):
    """Tells a trace from the others, and finds it again in another frame."""

    layer: Layer
    heads: bool = False  # Whether it holds the arrowheads of the layer's lines.
    colour: int = 0
    width: float = 0.0

    @property
    def height(self) -> tuple[int, int]:
        return _KINDS.index(self.layer.kind), self.layer.z


@dataclass(frozen=True)
class Tracer:
    scene: Scene
    scale: float  # About the pixels a unit of distance, to judge what has room.

    def traces(self, still: Still) -> dict[Key, Trace]:
        found: dict[Key, Trace] = {}
        for layer, items in still.shown:
            items = items[np.lexsort((items[:, 1], items[:, 0]))]  # So like frames have like data.
            if layer.kind == "marks":
                found[Key(layer)] = self._marks(layer, items, still)
            elif layer.kind == "lines":
                found.update(self._lines(layer, items, still))
            elif layer.kind == "discs":
                found.update(self._discs(layer, items, still))
        found.update(self._labels(still))

        in_legend = {""}
        for key in sorted(found, key=lambda key: (key.layer.kind == "labels", key.heads)):
            is_listed = key.layer.title not in in_legend and key.layer.kind != "labels"
            in_legend.add(key.layer.title)
            found[key] = self._common(key.layer) | {"showlegend": is_listed} | found[key]
        return found

    def _common(self, layer: Layer) -> Trace:
        untitled = "Moves" if layer.role == "move" else _UNTITLED[layer.kind]
        name = plain(self.scene.label(layer) or untitled)
        return {
            "type": "scattergl" if self._is_large else "scatter",
            "name": name,
            "legendgroup": name,
            "hoverinfo": "skip",
            "visible": "legendonly" if layer.hidden else True,
        }

    def _marks(self, layer: Layer, items: Floats, still: Still) -> Trace:
        points = items[:, 0].astype(np.int64)
        symbol = _SYMBOLS.get(layer.shape, layer.shape)
        if layer.shape == "cross":
            line: dict[str, Any] = {"width": 3.5}
        elif layer.hollow:
            line = {"width": 3 if items[:, 3].max() > 14 else 1.5}
        else:
            edge = shade(PAPER if layer.shape == "circle" else INK)
            line = {"width": 0 if len(items) > CROWDED else 1, "color": edge}
        marker = {
            "symbol": f"{symbol}-open" if layer.hollow or layer.shape == "cross" else symbol,
            "size": _one_or_each((items[:, 3] * _DIAMETERS.get(layer.shape, 2)).astype(np.float32)),
            "opacity": layer.opacity,
            "line": line,
            **_coloured(items[:, 2].astype(np.int64)),
        }
        trace = {"mode": "markers", "marker": marker, **_xy(still.at[points] @ (1, 1j))}
        if layer == ROOT:
            return trace | {"hoverinfo": "text", "hovertext": plain(still.root)}
        if points.max() >= len(self.scene.instance):  # An anchor is no point of the instance.
            return trace
        told = {"hovertext": self._hover[points], "customdata": self._ids[points]}
        return trace | told | {"hoverinfo": "text"}

    def _lines(self, layer: Layer, items: Floats, still: Still) -> Iterator[tuple[Key, Trace]]:
        places = still.at @ (1, 1j)
        heads: list[tuple[complex, float, float, int]] = []
        for (colour, width), rows in _grouped(_hues(items[:, 2]), items[:, 3]):
            pairs = items[rows, :2].astype(np.int64)
            ways = self._ways(layer, pairs, places, still)
            line = {"color": shade(int(colour)), "width": width}
            line["dash"] = ("dot" if self._is_large else "5px,3px") if layer.dashed else "solid"
            trace = {"mode": "lines", "line": line, "opacity": layer.opacity, **_xy(_joined(ways))}
            yield Key(layer, False, int(colour), width), trace
            if arrow := arrow_length(layer, width, self.scene.directed):
                size, least = arrow
                found = filter(None, (_head(way, least / self.scale) for way in ways))
                heads += [(*head, size, int(colour)) for head in found]
        if heads:
            tips, angles, sizes, colours = map(np.array, zip(*heads, strict=True))
            marker = {"symbol": "arrow", "angle": angles, "size": _one_or_each(sizes + 5)}
            marker |= {"opacity": layer.opacity, "line": {"width": 0}, **_coloured(colours)}
            yield Key(layer, heads=True), {"mode": "markers", "marker": marker, **_xy(tips)}

    def _ways(self, layer: Layer, pairs: Ints, places: np.ndarray, still: Still) -> Any:
        """The corners of each line: a row each if all have equally many, and else a list."""
        ends = places[pairs]
        if layer.role == "move":  # It bows, so as to hide no edge.
            share = np.linspace(0, 1, 13)
            bow = share + 0.56j * share * (1 - share)
            return ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * bow
        if layer.role != "trip" or not still.roads:
            return ends
        straight = np.empty((0, 2))
        bends = (still.roads.get((a, b), straight) @ (1, 1j) for a, b in pairs.tolist())
        return [np.r_[start, way, end] for (start, end), way in zip(ends, bends, strict=True)]

    def _discs(self, layer: Layer, items: Floats, still: Still) -> Iterator[tuple[Key, Trace]]:
        sides = 4 if self.scene.manhattan else 64 if len(items) <= 100 else 20
        rim = np.exp(1j * np.linspace(0, math.tau, sides + 1))
        for (colour,), rows in _grouped(_hues(items[:, 2])):
            middles = still.at[items[rows, 0].astype(np.int64)] @ (1, 1j)
            rings = middles[:, None] + items[rows, 3:] * rim
            ink = shade(int(colour))
            trace = {
                "mode": "lines",
                "line": {"color": _faint(ink, 0.45), "width": 0 if layer.merged else 1},
                "fill": "none" if layer.hollow else "toself",
                "fillcolor": _faint(ink, max(layer.opacity, _FAINTEST_DISC)),
            }
            yield Key(layer, colour=int(colour)), trace | _xy(_joined(rings))

    def _labels(self, still: Still) -> Iterator[tuple[Key, Trace]]:
        if not any(layer.kind == "labels" for layer, _ in still.shown):
            return
        pixels = (still.at - np.nanmin(still.at, axis=0)) * (self.scale, -self.scale)
        room = 150  # To either side of the points.
        pixels += (room, 0)
        visible = [(layer, items) for layer, items in still.shown if not layer.hidden]
        by_layer: dict[Layer, list[Label]] = {}
        for label in placed_labels(visible, still.texts, pixels, np.nanmax(pixels[:, 0]) + room):
            by_layer.setdefault(label.layer, []).append(label)
        for layer, labels in by_layer.items():
            middles = np.array([(still.at[label.a] + still.at[label.b]) / 2 for label in labels])
            font = {
                "size": layer.font,
                "weight": "bold" if layer.bold else "normal",
                "color": [shade(label.colour) for label in labels],
                "shadow": ", ".join([f"0 0 2px {shade(PAPER)}"] * 4),
            }
            if self._is_large:
                del font["shadow"]  # WebGL has none.
            trace: Trace = {
                "mode": "markers+text",
                "text": [plain(label.text) for label in labels],
                "textposition": [_position(*label.side) for label in labels],
                "textfont": font,
                # Plotly sets a text off by the size of its marker.
                "marker": {"size": [1.3 * label.gap for label in labels], "opacity": 0},
            }
            if not self._is_large:
                trace["cliponaxis"] = False
            yield Key(layer), trace | _xy(middles @ (1, 1j))

    @property
    def _is_large(self) -> bool:
        return len(self.scene.instance) > _SVG_POINTS

    @cached_property
    def _ids(self) -> np.ndarray:
        return np.array(self.scene.instance.ids, object)

    @cached_property
    def _hover(self) -> np.ndarray:
        instance = self.scene.instance
        texts = []
        for point, name in enumerate(instance.ids):
            label = instance.label(point)
            lines = [f"<b>{plain(label)}</b>"]
            if label != name:
                lines.append(f"Id {plain(name)}")
            if instance.is_client[point]:
                lines.append(f"Demand {number(instance.demand[point])}")
            if self.scene.schedule:
                lines += _rules_of(self.scene.schedule.day, point)
            texts.append("<br>".join(lines))
        return np.array(texts, object)


def _rules_of(day: Day, point: int) -> Iterator[str]:
    if day.demand2[point]:
        yield f"Second demand {number(day.demand2[point])}"
    opens = day.time_text(day.opens[point])
    if day.closes[point] < math.inf:
        yield f"Window {opens}–{day.time_text(day.closes[point])}"
    elif day.opens[point]:
        yield f"Window from {opens}"


def _grouped(*columns: np.ndarray) -> Iterator[tuple[list[float], np.ndarray]]:
    """Each distinct row of these columns, with a mask of where it stands."""
    looks, look_of = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    for place, look in enumerate(looks.tolist()):
        yield look, look_of == place


def _hues(colours: np.ndarray) -> np.ndarray:
    """Colours that look the same get the same number."""
    return np.where(colours >= 0, colours % HUES, colours)


def _coloured(colours: Ints) -> dict[str, Any]:
    if len(np.unique(_hues(colours))) == 1:
        return {"color": shade(int(colours[0])), **_COLOURS}
    return {"color": (_hues(colours) % len(_PALETTE)).astype(np.int8), **_COLOURS}


def _one_or_each(values: np.ndarray) -> Any:
    return round(float(values[0]), 2) if (values == values[0]).all() else values


def _faint(ink: str, opacity: float) -> str:
    red, green, blue = hex_to_rgb(ink)
    return f"rgba({red}, {green}, {blue}, {opacity:g})"


def _xy(places: np.ndarray) -> Trace:
    return {"x": places.real, "y": places.imag}


def _joined(ways: Any) -> np.ndarray:
    """With a gap after each, where Plotly lifts its pen."""
    if isinstance(ways, np.ndarray):
        return np.column_stack([ways, np.full(len(ways), _GAP)]).ravel()
    return np.concatenate([np.append(way, _GAP) for way in ways])


def _head(way: np.ndarray, least: float) -> tuple[complex, float] | None:
    """An arrow's tip, and its degrees clockwise from up; or None if the way is too short."""
    steps = np.diff(way)
    along = np.append(0, abs(steps).cumsum())
    if along[-1] < least:
        return None
    reached = ARROW_AT * along[-1]
    heading = steps[np.searchsorted(along, reached) - 1]
    return np.interp(reached, along, way).item(), math.degrees(
        math.atan2(heading.real, heading.imag)
    )


def _position(right: int, down: int) -> str:
    return f"{('top', 'middle', 'bottom')[down + 1]} {('left', 'center', 'right')[right + 1]}"
