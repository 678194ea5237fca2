"""An answer as a table: one of our exports, perhaps edited, or a planner's own list of stops."""

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from locroute.answers.given import OPEN_IS_PARTIAL
from locroute.core import InputError, Instance
from locroute.core.clock import clock_cell
from locroute.core.lookup import Labels, loosely, sites_in
from locroute.core.text import listed
from locroute.io.answer_rows import Row, Rows, checked_number
from locroute.io.tables.containers.sheets import Book, Sheet
from locroute.io.tables.values import clock_times, lexicon

# The columns that make a sheet one of these tables.
_NEEDED = {
    "stops": ("customer", "trip"),
    "assignments": ("customer", "site"),
    "flows": ("customer", "site", "amount"),
    "cables": ("from", "to"),
    "edges": ("from", "to"),
    "sites": ("site",),
}

_OF_TRIPS = ("vehicle", "vehicle_type", "start")  # All stops of a trip have these in common.
_LARGEST_FIRST_STOP = 100  # Under "order", numbers that are all above it may be those of orders.
# As 8.30 is, and a time cell that has lost its format. Quarters of an hour are decimals.
_MAY_BE_CLOCK = re.compile("[0-9]{1,2}[.,](?!00|25|50)[0-5][0-9]|0[.,][0-9]{3,}")
_OPEN = {*lexicon.STATUSES["open"].split(), "1", "yes", "y", "true", "x", "ja", "wahr", "oui"}
_NOT_OPEN = {
    *lexicon.STATUSES["closed"].split(),
    *lexicon.STATUSES["candidate"].split(),
    *("", "-", "0", "no", "n", "false", "nein", "falsch", "non"),
}

NO_TRIP = ""  # The trip of a customer who is served at the depot itself.


class Stop(NamedTuple):
    """One row of today's plan. What is not known is None."""

    customer: str
    depot: str
    trip: str | None = None
    order: float | None = None
    load: float | None = None
    vehicle: str | None = None
    vehicle_type: str | None = None
    start: str | None = None  # Of its trip.


def answer_in(
    book: Book, instance: Instance, tables: tuple[str, ...], notes: list[str], in_order: bool
) -> dict[str, Any]:
    """See `answer_files.read_answer`."""
    labels = Labels(instance)
    sheets = [book.sheet(name) for name in book.names]
    if "flows" in tables and (answer := _with_flows(sheets, instance, notes)):
        return answer
    for kind, sheet in itertools.product(tables, sheets):
        if (rows := _rows(sheet, kind, instance, notes)) is None:
            continue
        if kind == "assignments" and "sites" in tables and _only_name_sites(rows, instance):
            continue
        if kind == "edges":
            return {"edges": [[row.point(end, labels) for end in ("from", "to")] for row in rows]}
        if kind == "cables":
            return {"cables": [_cable(row, labels) for row in rows]}
        if kind == "sites":
            return {"open": [row.point("site", labels) for row in rows if _is_open(row)]}
        if "stops" in tables:
            stops = list(_stops(_filled_down(rows, notes), instance, labels, in_order, notes))
            is_export = bool(rows) and "leg" in rows[0].cells
            return answer_of_stops(stops, notes, per_vehicle=not is_export)
        return _assignment(rows, labels, may_split="flows" in tables)
    columns = listed([repr(column) for column in _NEEDED[tables[0]]])
    raise InputError(
        f"The answer's table needs the columns {columns}, as the export {tables[0]}.csv has; name "
        "them so in its first row."
    )


def _rows(sheet: Sheet, kind: str, instance: Instance, notes: list[str]) -> list[Row] | None:
    """None if the sheet is no table of this kind."""
    if (rows := Rows.below_header(sheet, _NEEDED[kind])) is None:
        return None
    if "customer" in _NEEDED[kind]:
        rows.prefer_names(instance, notes)
    return rows.each()


def _only_name_sites(rows: list[Row], instance: Instance) -> bool:
    """In "site, name, open", the name is the site's own and no customer's."""
    if not rows or rows[0].table.header_of("customer") not in ("name", "id"):
        return False
    labels = Labels(instance)
    sites = instance.index(row.point("site", labels) for row in rows).tolist()
    return all(
        loosely(row.cells["customer"]) in map(loosely, (instance.label(site), instance.ids[site]))
        for row, site in zip(rows, sites, strict=True)
    )


def _is_open(row: Row) -> bool:
    """A table may list all the sites, and mark those that open."""
    if (cell := row.cells.get("open")) is None:
        return True
    if loosely(cell) not in _OPEN | _NOT_OPEN:
        raise InputError(
            f"{row.where}: {cell[:40]!r} does not say whether the site opens; write yes or no."
        )
    return loosely(cell) in _OPEN


def _filled_down(rows: list[Row], notes: list[str]) -> list[Row]:
    """Merged cells and printed lists name a trip, and its depot, only in the trip's first row."""
    heads = [row for row in rows if row.cells.get("trip")]
    trips = {tuple(map(row.cells.get, ("site", "vehicle", "trip"))) for row in heads}
    if not heads or heads[0] is not rows[0] or not len(trips) == len(heads) < len(rows):
        return rows
    if "leg" in rows[0].cells:  # In our export, an emptied cell asks for the stop to be planned.
        return rows
    notes.append("The answer names each trip once, so the rows below it are taken as its stops.")
    filled = rows[:1]
    for row in rows[1:]:
        above = filled[-1].cells
        gaps = {key: above[key] for key in ("site", "trip") if row.cells.get(key) == ""}
        if row.cells.get("site", "") not in ("", above.get("site")):
            gaps = {}  # It cannot be on a trip from another depot.
        filled.append(row._replace(cells=row.cells | gaps))
    return filled


def _cable(row: Row, labels: Labels) -> dict[str, Any]:
    ends = {end: row.point(end, labels) for end in ("from", "to")}
    return ends | {column: row.number(column) for column in ("flow", "copies", "type")}


def _with_flows(sheets: list[Sheet], instance: Instance, notes: list[str]) -> dict[str, Any] | None:
    """A workbook has the assignments too. Both are read, so that an edit of either is noticed."""
    answer: dict[str, Any] = {}
    labels = Labels(instance)
    others = []
    for sheet in sheets:
        if "flows" not in answer and (rows := _rows(sheet, "flows", instance, notes)) is not None:
            answer["flows"] = [_flow(row, labels) for row in rows]
        else:
            others.append(sheet)
    for sheet in others if answer else ():
        if (rows := _rows(sheet, "assignments", instance, notes)) is not None:
            return answer | _assignment(rows, labels)
    return answer or None


def _flow(row: Row, labels: Labels) -> dict[str, Any]:
    client = row.point("customer", labels)
    site = row.point("site", labels)
    if (amount := row.number("amount")) is None:
        raise InputError(f"{row.where}: the cell for 'amount' is empty; fill it.")
    return {"client": client, "site": site, "amount": amount}


def _assignment(rows: list[Row], labels: Labels, may_split: bool = False) -> dict[str, Any]:
    assignment: dict[str, str] = {}
    for row in rows:
        client = row.point("customer", labels)
        site = row.point("site", labels)
        if assignment.setdefault(client, site) != site:
            other_way = ", or add a column 'amount'" if may_split else ""
            raise InputError(
                f"{row.where}: {client!r} has another site above; keep one of them{other_way}."
            )
    return {"assignment": assignment}


def _stops(
    rows: list[Row], instance: Instance, labels: Labels, in_order: bool, notes: list[str]
) -> Iterator[Stop]:
    columns = rows[0].cells.keys() if rows else {"site"}
    the_depot = None if "site" in columns else only_depot(instance)
    if "site" not in columns and not the_depot:
        raise InputError("The trips have no depot: add a column 'depot' to the answer.")
    by_rows = in_order and "trip" in columns and "order" not in columns
    if by_rows:
        notes.append("The answer has no column 'order', so its rows are taken in driving order.")
    elif "trip" in columns and "order" in columns:
        _note_order_numbers(rows, notes)
    # Our exports list the customers who need no vehicle under trip 0 or "none", with no order.
    numbered = {row.cells.get("trip") for row in rows if by_rows or row.number("order")}
    for place, row in enumerate(rows):
        customer = row.point("customer", labels)
        depot = the_depot or row.point("site", labels)
        trip = row.cells.get("trip") or None
        if trip in ("0", "none") and trip not in numbered and "order" in columns:
            trip = NO_TRIP
        order = place if by_rows else row.number("order")
        yield Stop(
            customer,
            depot,
            trip,
            order,
            row.number("load"),
            vehicle=row.cells.get("vehicle") or None,
            vehicle_type=row.cells.get("vehicle_type") or None,
            start=_start(row, instance),
        )


def _note_order_numbers(rows: list[Row], notes: list[str]) -> None:
    orders = [order for row in rows if (order := row.number("order")) is not None]
    if rows[0].table.header_of("order") == "order" and min(orders, default=0) > _LARGEST_FIRST_STOP:
        notes.append(
            "The answer's column 'order' is taken as the order of the stops. If it holds the "
            "numbers of orders, rename it."
        )


def _start(row: Row, instance: Instance) -> str | None:
    """A clock time may be spelt as in a window. A number is in the unit of a duration."""
    if not (cell := row.cells.get("start")):
        return None
    stamp = clock_times.stamp_of(cell)
    if stamp and stamp.minutes is not None and not stamp.date:
        return clock_cell(stamp.minutes)
    if instance.windows and instance.windows.is_clock and _MAY_BE_CLOCK.fullmatch(cell):
        raise InputError(
            f"{row.where}: the start {cell!r} could be a clock time or a number; write it as "
            "08:30 is."
        )
    return cell.replace(",", ".") if re.fullmatch("[0-9]+,[0-9]{1,2}", cell) else cell


def only_depot(instance: Instance) -> str | None:
    """The one depot that a file prescribes, or the only site."""
    depots = instance.defaults.get("open") or instance.ids_of(instance.sites)
    return str(depots[0]) if len(depots) == 1 else None


def answer_of_stops(
    stops: list[Stop], notes: list[str], per_vehicle: bool = False
) -> dict[str, Any]:
    """Customers with no trip stand under `assignment`, and a trip with no order says so.

    `catalog/completing.py` plans those. If trips are labelled `per_vehicle`, each vehicle may have
    a trip 1.
    """
    answer: dict[str, Any] = {"open": list(dict.fromkeys(stop.depot for stop in stops))}
    answer[OPEN_IS_PARTIAL] = True
    stops = _spelt_alike(stops)
    vehicles = _vehicles_of(stops) if per_vehicle else {}
    on_trip: dict[tuple[str, str, str | None], list[Stop]] = defaultdict(list)
    for stop in stops:
        if _is_at_depot(stop) and (not stop.trip or stop.order is None):
            continue
        if stop.trip == NO_TRIP:
            answer.setdefault("on_site", []).append(
                {"depot": stop.depot, "customer": stop.customer}
            )
        elif stop.trip is None:
            answer.setdefault("assignment", {})[stop.customer] = stop.depot
        else:
            on_trip[stop.depot, stop.trip, vehicles.get(stop)].append(stop)
    on_trip = {key: own for key, own in on_trip.items() if not all(map(_is_at_depot, own))}
    answer["trips"] = [
        _trip(part, notes)
        for own in _in_turn(list(on_trip.values()))
        for part in _between_depots(own, notes)
    ]
    called = Counter((trip, vehicle) for _, trip, vehicle in on_trip)
    if repeated := {repr(trip) for (trip, _), count in called.items() if count > 1}:
        notes.append(
            f"Several depots have a trip called {listed(sorted(repeated))}. They are kept apart."
        )
    return answer


def _is_at_depot(stop: Stop) -> bool:
    return stop.customer == stop.depot


def _spelt_alike(stops: list[Stop]) -> list[Stop]:
    """The trips "North" and "north" are one, and so are the vehicles 01 and 1."""
    trips: dict[str, str] = {}
    vehicles: dict[str, str] = {}
    return [
        stop._replace(
            trip=stop.trip and trips.setdefault(loosely(stop.trip), stop.trip),
            vehicle=stop.vehicle and vehicles.setdefault(loosely(stop.vehicle), stop.vehicle),
        )
        for stop in stops
    ]


def _between_depots(stops: list[Stop], notes: list[str]) -> list[list[Stop]]:
    """A list may name the depot at a trip's ends. Between two stops, it begins another trip."""
    visits = [stop for stop in stops if not _is_at_depot(stop)]
    if len(visits) == len(stops) or any(stop.order is None for stop in visits):
        return [visits]
    in_order = sorted(stops, key=lambda stop: stop.order or 0.0)
    runs = itertools.groupby(in_order, _is_at_depot)
    first, *later = [list(run) for is_depot, run in runs if not is_depot]
    if later:
        notes.append(
            f"Trip {stops[0].trip!r} returns to its depot on the way, so it counts as "
            f"{1 + len(later)} trips."
        )
    return [first, *([stop._replace(start=None) for stop in run] for run in later)]


def _vehicles_of(stops: list[Stop]) -> dict[Stop, str | None]:
    """An empty cell repeats the last one above it that has the same depot and trip."""
    above: dict[tuple[str, str | None], str | None] = {}
    vehicles = {}
    for stop in stops:
        above[stop.depot, stop.trip] = stop.vehicle or above.get((stop.depot, stop.trip))
        vehicles[stop] = above[stop.depot, stop.trip]
    return vehicles


def _in_turn(trips: list[list[Stop]]) -> list[list[Stop]]:
    """Vehicles drive numbered trips in the order of the numbers, however the rows are sorted."""
    labels = [loosely(stops[0].trip or "") for stops in trips]
    has_vehicles = any(stop.vehicle not in (None, stop.trip) for own in trips for stop in own)
    if not (has_vehicles and all(map(str.isdecimal, labels))):
        return trips
    vehicles = [stops[0].vehicle for stops in trips]
    if len(set(labels)) == len(labels):  # They count through all vehicles.
        vehicles = [None] * len(trips)
    keys = [(vehicles.index(each), float(n)) for each, n in zip(vehicles, labels, strict=True)]
    return [trips[place] for place in sorted(range(len(trips)), key=keys.__getitem__)]


def _trip(stops: list[Stop], notes: list[str]) -> dict[str, Any]:
    ordered = all(stop.order is not None for stop in stops)
    stops = sorted(stops, key=lambda stop: stop.order or 0.0)
    if ordered and len({stop.order for stop in stops}) < len(stops):
        notes.append(
            f"Some stops of trip {stops[0].trip!r} have the same order, and are driven as they are "
            "listed. If they belong to several trips or days, give each trip its own label."
        )
    trip: dict[str, Any] = {"depot": stops[0].depot, "stops": [stop.customer for stop in stops]}
    if all(stop.load is not None for stop in stops):
        trip["loads"] = [stop.load for stop in stops]
    for column in _OF_TRIPS:
        cells = Counter(filter(None, (getattr(stop, column) for stop in stops)))
        if cells:
            trip[column] = cells.most_common(1)[0][0]
        if len(cells) > 1:
            notes.append(
                f"The stops of trip {stops[0].trip!r} differ in their {column.replace('_', ' ')}. "
                f"The trip decides, and keeps the commonest: {trip[column][:40]!r}."
            )
    return trip if ordered else trip | {"ordered": False}


def answer_in_columns(instance: Instance, has_trips: bool, notes: list[str]) -> dict[str, Any]:
    """Today's plan, from the points' columns `current_site`, `current_trip` and `current_order`."""
    ids = instance.ids
    sites = {ids[u]: ids[site] for u, site in sites_in(instance, "current_site").items()}
    if not has_trips:
        return {"assignment": sites}
    empty = ("",) * len(instance)
    trips = instance._decisions.get("current_trip", empty)
    orders = instance._decisions.get("current_order", empty)
    stops = []
    for point in instance.clients.tolist():
        if ids[point] in sites or trips[point]:
            where = f"At {instance.label(point)!r}"
            if not (depot := sites.get(ids[point]) or only_depot(instance)):
                raise InputError(f"{where}: it has a trip but no 'current_site'; fill that in.")
            stops.append(
                Stop(ids[point], depot, trips[point] or None, _order(orders[point], where))
            )
    return answer_of_stops(stops, notes)


def _order(cell: str, where: str) -> float | None:
    if not cell:
        return None
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        value = math.nan
    return checked_number(value, cell, where, "current_order")
