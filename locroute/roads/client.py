"""OSRM's `table` and `route` services, asked in blocks that the server accepts."""

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np

from locroute.core import Floats, InputError, Ints
from locroute.roads.connection import Connection, NoRoadNear, TooBig
from locroute.roads.negatives import raise_to_zero

USUAL_BLOCK = 100  # What osrm-routed accepts unless it is told otherwise.
MAX_REQUESTS = 2_500  # For one table: the most points in the usual blocks.

_MOST_STOPS = 100  # Of one request for a route.
_LARGEST = 1e9  # No time in seconds, and no length in metres, is larger.

# Is told what is being done, and what share of it is done. It may raise, to end the work.
Report = Callable[[str, float], None]


def silent(phase: str, share: float) -> None:
    """The `Report` for when nobody watches."""


class Table(NamedTuple):
    minutes: Floats  # From the row's point to the column's; ∞ where there is no route.
    kilometres: Floats
    moved: Floats  # Metres from each point to the place on a road that stands for it.
    raised: int = 0  # How many cells were below 0.


class Leg(NamedTuple):
    minutes: float
    shape: Floats  # Rows of (lat, lon).


class Client:
    """Positions are rows of (lat, lon), as everywhere in locroute. OSRM has the longitude first."""

    def __init__(self, connection: Connection, block: int = USUAL_BLOCK) -> None:
        self._connection, self._block, self._stops = connection, block, _MOST_STOPS

    def check(self) -> None:
        """Raise `InputError` unless the server answers as OSRM does."""
        with suppress(NoRoadNear):
            self.metres_to_any_road(np.zeros(2))

    def table(self, positions: Floats, report: Report = silent) -> Table:
        """The fastest routes between all the points."""
        n = len(positions)
        while True:
            size = min(n, self._block)
            try:
                return self._table_in_blocks(positions, size, report)
            except TooBig:
                if size == 1 or math.ceil(n / (size // 2)) ** 2 > MAX_REQUESTS:
                    raise InputError(
                        f"{self._connection.name} refuses a table of {size:,} × {size:,} points, "
                        f"and in smaller blocks {n:,} points would take too many requests. Start "
                        f"osrm-routed with --max-table-size {USUAL_BLOCK} or more, or use an "
                        "extract."
                    ) from None
                self._block = size // 2

    def _table_in_blocks(self, positions: Floats, size: int, report: Report) -> Table:
        n = len(positions)
        blocks = np.array_split(np.arange(n), math.ceil(n / size))
        table = Table(np.empty((n, n)), np.empty((n, n)), np.zeros(n))
        anchors = _far_apart(positions) if len(blocks) > 1 else blocks[0][:0]
        raised = 0
        for done, (rows, columns) in enumerate(itertools.product(blocks, blocks)):
            report("Asking for driving times", done / len(blocks) ** 2)
            part, cells = self._block_of(positions, rows, columns, anchors), np.ix_(rows, columns)
            table.minutes[cells], table.kilometres[cells] = part.minutes, part.kilometres
            table.moved[rows] = np.maximum(table.moved[rows], part.moved)
            raised += part.raised
        np.fill_diagonal(table.minutes, 0)
        np.fill_diagonal(table.kilometres, 0)
        return table._replace(raised=raised)

    def _block_of(self, positions: Floats, rows: Ints, columns: Ints, anchors: Ints) -> Table:
        """The `anchors` are sent along, though no time from or to them is asked for.

        OSRM puts a request's points on an island's roads only if all of them lie on that island.
        With the anchors in every request, a point gets the same road in every block.
        """
        options, points = {"annotations": "duration,distance"}, rows
        if rows is not columns or len(rows) == 1 or len(anchors):  # OSRM wants two coordinates.
            asked = rows if rows is columns and len(anchors) else np.r_[rows, columns]
            points = np.r_[asked, anchors]
            numbers = list(map(str, range(len(asked))))
            options["sources"] = ";".join(numbers[: len(rows)])
            options["destinations"] = ";".join(numbers[-len(columns) :])
        try:
            answer = self._connection.ask("table", _places(positions[points]), options)
        except NoRoadNear as fault:  # The server numbers the points of this request alone.
            fault.point = int(points[fault.point]) if 0 <= fault.point < len(points) else -1
            raise
        with self._reading("table"):
            shape = len(rows), len(columns)
            seconds, metres = (_amounts(answer[key], shape) for key in ("durations", "distances"))
            moved = _amounts([source["distance"] for source in answer["sources"]], shape[:1])
            minutes = seconds / 60
            kilometres = metres / 1000
            raised = raise_to_zero(minutes) + raise_to_zero(kilometres)
            if min(minutes.min(), kilometres.min(), moved.min()) < 0:
                raise ValueError
        no_route = np.isinf(minutes) | np.isinf(kilometres)
        minutes[no_route] = kilometres[no_route] = np.inf
        return Table(minutes, kilometres, moved, raised)

    def metres_to_any_road(self, position: Floats) -> float:
        """OSRM passes over a small network of its own, unless all of a table's points are on it."""
        return float(self._table_in_blocks(position[None], 1, silent).moved[0])

    def legs(self, stops: Floats, seconds_left: Callable[[], float]) -> Iterator[Leg]:
        """The way from each stop to the next. It ends early if no time is left."""
        # The table lets a vehicle turn round at a stop, and so must the route.
        options = {"continue_straight": "false", "steps": "true"}
        options |= {"overview": "false", "geometries": "geojson"}
        while len(stops) > 1 and (timeout := seconds_left()) > 0:
            part = stops[: self._stops]
            try:
                answer = self._connection.ask("route", _places(part), options, timeout)
            except TooBig:
                if len(part) == 2:
                    raise
                self._stops = max(2, len(part) // 2)
                continue
            with self._reading("route"):
                found = zip(answer["routes"][0]["legs"], part[1:], strict=True)
                legs = [Leg(float(leg["duration"]) / 60, _shape(leg)) for leg, _ in found]
            yield from legs
            stops = stops[len(part) - 1 :]

    @contextmanager
    def _reading(self, service: str) -> Iterator[None]:
        try:
            yield
        except KeyError as error:
            raise self._connection.nonsense(f"its {service} has no {error}") from None
        except (ValueError, TypeError, IndexError, OverflowError):
            raise self._connection.nonsense(f"its {service} has the wrong size or values") from None


def _far_apart(positions: Floats) -> Ints:
    """The points farthest north, south, east and west. No small island holds them all."""
    return np.unique(np.r_[positions.argmin(axis=0), positions.argmax(axis=0)])


def _places(positions: Floats) -> str:
    """
    >>> _places(np.array([[47.1, 9.5], [-17.0, 181.0]]))
    '9.500000,47.100000;-179.000000,-17.000000'
    """
    return ";".join(f"{(lon + 180) % 360 - 180:.6f},{lat:.6f}" for lat, lon in positions.tolist())


def _amounts(values: Any, shape: tuple[int, ...]) -> Floats:
    """Null means no route."""
    amounts = np.array(values, float)
    if amounts.shape != shape or (amounts > _LARGEST).any():
        raise ValueError
    return np.where(np.isnan(amounts), np.inf, amounts)


def _shape(leg: dict[str, Any]) -> Floats:
    corners = [corner for step in leg["steps"] for corner in step["geometry"]["coordinates"]]
    shape = np.array([(lat, lon) for lon, lat in corners], float)
    if len(shape) < 2 or not (abs(shape) <= (90, 180)).all():
        raise ValueError
    keep = np.r_[True, (shape[1:] != shape[:-1]).any(axis=1)]  # Each step repeats a corner.
    keep[-1] |= keep.sum() < 2
    return shape[keep]
