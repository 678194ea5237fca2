"""Putting the fleet of a file, a sheet or a DataFrame beside the points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from locroute.core import InputError, Instance
from locroute.core.day import depots_of_types
from locroute.core.fleet import checked_fleet, types_in
from locroute.core.lookup import loosely
from locroute.io.files import fetched, opened
from locroute.io.options import OF_FLEET, Options, about, concerning, is_of_fleet
from locroute.io.remedies import Refusal, to
from locroute.io.sources import Source
from locroute.io.tables.columns.choosing import Choice, quoted
from locroute.io.tables.columns.days import vehicle_types
from locroute.io.tables.containers.sheets import Book
from locroute.io.tables.fleets import FleetTable, read_fleet_table
from locroute.io.tables.layouts.fleet_layout import fleet_roles
from locroute.io.tables.values import vocabulary
from locroute.io.tables.values.units import Heading, capacity_notes


def read_fleet(
    source: Source | Sequence[Mapping[str, Any]] | Book,
    points: Instance,
    options: Options | None = None,
    headings: Mapping[str, Heading] | None = None,
    seen: Callable[[Choice], None] | None = None,
) -> Instance:
    """The points with this fleet in place of any other, and with notes on how it was read.

    `options` are those of the points' own reading, and `headings` their columns by role. A
    `Refusal` names the row and its fault, such as a depot that is none of these points' sites.
    `seen` is given the table's cells and columns, even if it is then refused.

    >>> shop = Instance.from_points([(0, 0), (3, 4)], names=["Yard", "Shop"])
    >>> (van,) = read_fleet(b"Vehicle;Count;Max duration;Base\\nvan;2;8:00;yard", shop).fleet
    >>> van.type, van.count, van.max_duration, van.depot
    ('van', 2, '08:00', 'yard')
    """
    with about(OF_FLEET):
        table = _table(source, points, options or Options(), seen)
    notes = [*table.notes, *capacity_notes(headings or {}, table.headings)]
    kept = [note for note in points.notes if not is_of_fleet(note)]
    limits = [limit for limit in points.unread_limits if not limit.startswith("the fleet's")]
    return replace(
        points,
        fleet=table.fleet,
        notes=(*kept, *(concerning(OF_FLEET, note) for note in notes)),
        unread_limits=(*limits, *table.unread_limits),
    )


def _table(
    source: Any, points: Instance, options: Options, seen: Callable[[Choice], None] | None
) -> FleetTable:
    if isinstance(source, list | tuple):  # Of rows, as the constructors take them.
        fleet = checked_fleet(source)
        depots_of_types(replace(points, fleet=fleet))
        return FleetTable(fleet, [], [], {})
    own = Options(
        columns=options.for_table(OF_FLEET).columns,
        decimal=options.decimal,
        encoding=options.encoding,
    )
    notes: list[str] = []
    book = source if isinstance(source, Book) else _book(source, own, notes)
    name = _sheet_in(book) if options.fleet_sheet is None else book.name_of(options.fleet_sheet)
    if len(book.names) > 1:
        notes.append(f"Read from the {book.noun} {name!r}.")
    table = read_fleet_table(book.sheet(name), own, points, seen)
    return table._replace(notes=[*notes, *table.notes])


def _book(source: Source, options: Options, notes: list[str]) -> Book:
    data = fetched(source, notes)[0]
    book = opened(data, replace(options, format="points"), notes).book
    if book is None:
        raise InputError("The file is no table; list the types of vehicle in one.")
    return book


def _sheet_in(book: Book) -> str:
    def likeness(name: str) -> tuple[bool, int]:
        roles = fleet_roles(book.sheet(name).head)
        return bool(roles) and vocabulary.is_of_vehicles(name), len(roles)

    return max(book.names, key=likeness)


def require_known_types(choice: Choice, points: Instance) -> None:
    """Name the first row of the points' table whose `vehicle_types` their fleet lacks."""
    if "vehicle_types" not in choice.taken or not points.vehicle_types:
        return
    table = choice.table
    names = list(dict.fromkeys(row.type for row in points.fleet))
    known = set(map(loosely, names))
    unknown = {
        cell: name
        for cell in {points.vehicle_types[client] for client in points.clients}
        for name in types_in(cell, names)
        if loosely(name) not in known
    }
    cells = vehicle_types(choice)
    for row in (row for row in choice.kept.tolist() if cells[row] in unknown):
        raise Refusal(
            f"{table.where(row).capitalize()}, column {choice.headers['vehicle_types']!r}: the "
            f"fleet has no type {unknown[cells[row]][:40]!r}, only {quoted(names)}; correct the "
            "name, or add that type to the fleet.",
            to("let any vehicle visit any customer", columns={"vehicle_types": None}),
        )
