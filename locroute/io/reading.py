"""The one way in: find out what a file is, and hand it to its reader."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from locroute.core import InputError, Instance, Result
from locroute.core.columns import COLUMNS
from locroute.core.limits import MAX_MATRIX_POINTS, MAX_POINTS, check_size
from locroute.core.messages import joined
from locroute.io import odd_rows
from locroute.io.distances import cut_to_tenths
from locroute.io.files import Content, fetched, opened
from locroute.io.fleet_files import read_fleet, require_known_types
from locroute.io.options import OF_FLEET, OF_MATRIX, OF_SITES, TENTHS, Options, about, concerning
from locroute.io.places.columns import as_list_of_towns
from locroute.io.places.offers import offering_places
from locroute.io.places.placing import Placing
from locroute.io.remedies import Caution, Refusal, Remedy, in_python, remedies_of, to
from locroute.io.sheet_choice import choose_sheets, sheet_of_sites
from locroute.io.sources import Source
from locroute.io.tables.columns.cells import Table, title_notes
from locroute.io.tables.columns.choosing import Choice
from locroute.io.tables.containers.delimited import unwrapped
from locroute.io.tables.containers.sheets import Book, Sheet
from locroute.io.tables.distances import links, matrices, own_distances, site_table
from locroute.io.tables.distances.matching import Rows
from locroute.io.tables.kinds import table_kind
from locroute.io.tables.layouts.layouts import find_layout
from locroute.io.tables.points import pairing
from locroute.io.tables.points.points import read_points
from locroute.io.tables.values import vocabulary
from locroute.io.tables.values.units import Heading, unit_notes

# Each kind of table: its reader, the roles of its columns, and the most rows that it may have.
_TABLES: dict[str, tuple[Callable[[Choice], Instance], Sequence[str], int | None]] = {
    "points": (read_points, tuple(COLUMNS), MAX_POINTS),
    "matrix": (matrices.read_matrix, matrices.MATRIX_COLUMNS, MAX_MATRIX_POINTS),
    "edges": (links.read_pairs, links.LINK_COLUMNS, None),
    "costs": (links.read_costs, links.LINK_COLUMNS, None),
}


def read(
    source: Source,
    *,
    columns: Mapping[str, str | None] | None = None,
    distance: str | None = None,
    rounding: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    sites: Source | None = None,
    sites_sheet: str | None = None,
    matrix: Source | None = None,
    matrix_sheet: str | None = None,
    fleet: Source | Sequence[Mapping[str, Any]] | None = None,
    fleet_sheet: str | None = None,
    locations: Source | None = None,
    locations_sheet: str | None = None,
    places: bool = False,
    country: str | None = None,
    towns: Mapping[str, int | str | tuple[float, float] | None] | None = None,
    take_largest: bool = False,
    times: str | None = None,
    roads: str | os.PathLike[str] | None = None,
    symmetric: str | None = None,
    leave_out: str | Sequence[str] = (),
    merge_repeats: bool = False,
) -> Instance:
    """Read an instance from a file or a DataFrame; see `docs/formats.md`.

    The content tells the format, and each keyword overrides a guess.

    Parameters
    ----------
    source
        A path, bytes, a binary file, a DataFrame, or anything with `__geo_interface__`, such as a
        GeoDataFrame. Messages number a frame's rows as in a file, where row 1 is the header.
    columns
        Maps a role to a header or a column's number from 1, or to None for no column. In the table
        of sites, the roles are "sites.x" and so on; in a list of distances, "matrix.from",
        "matrix.to" and "matrix.length"; in the fleet, "fleet.capacity" and so on.
    distance
        euclidean, manhattan or great-circle.
    rounding
        Of each distance: none, nearest, floor, ceil, or tenths, which cuts it to one decimal.
    sheet
        The sheet of a workbook.
    skip_bad_rows
        Leave out the rows that cannot be read, and list them in the notes.
    decimal
        "." or ",", for columns in which 1.234 could be either number.
    encoding
        A text's code page, such as "cp1250".
    format
        points, matrix, edges, costs, geojson, kml, vroom, scenario, tsplib, stp, pmed, pmedcap,
        uflp, cflp, cordeau, prodhon or solomon.
    sites, sites_sheet
        A second source, of candidate sites, and the sheet that holds them.
    matrix, matrix_sheet
        A source of distances for these points, and the sheet that holds them.
    fleet, fleet_sheet
        A table of the types of vehicle, or a dict for each, and the sheet that holds them.
    locations, locations_sheet
        A table of positions for the rows that have none, and the sheet that holds it. It is joined
        by the column that both have, or by the roles "key", "sites.key" and "locations.key".
    places
        Look up the columns "city", "region" and "country" in GeoNames, for the rows that have no
        position; see `docs/places.md`. Each of the next three implies it.
    country
        The name or the ISO code of the country, for the rows that name none.
    towns
        Settles the towns that are missing or ambiguous. It maps each, as the error calls it, to a
        candidate's number, another name, a (lat, lon), or None to leave its rows out.
    take_largest
        Of several towns with one name, take the one with the most people, and note that.
    times
        What bare numbers in the windows are: "clock" for 830 or 8.30; "hours", "minutes",
        "seconds" or "days" since midnight; or "numbers" in the unit of durations.
    roads
        An OSRM server's address or an .osm.pbf extract, to take driving minutes from.
    symmetric
        mean, min or max: it makes one distance of two directions, for every problem.
    leave_out
        Any of "strays" and "repeats", the rows that look wrong, and "unplaced", those for which
        `locations` and `places` find no position.
    merge_repeats
        Make one point of the rows at one position, with the sum of their demands.

    Returns
    -------
    Instance
        Its `notes` say what was guessed or skipped.

    Raises
    ------
    InputError
        If something is ambiguous or wrong. The message gives the place and the remedy.

    Examples
    --------
    >>> import pandas as pd
    >>> read(pd.DataFrame({"id": ["a", "b"], "x": [0, 3], "y": [0, 4]})).distances(["a"])
    array([[0., 5.]])
    >>> instance = read(b"Ort;Breite;Laenge;Einwohner\\nKiel;54,32;10,14;247.717")
    >>> instance.names, instance.demand, instance.unit
    (('Kiel',), array([247717.]), 'km')
    """
    options = Options(
        columns=columns or {},
        distance=distance,
        rounding=rounding,
        sheet=sheet,
        skip_bad_rows=skip_bad_rows,
        decimal=decimal,
        encoding=encoding,
        format=format,
        sites=sites,
        sites_sheet=sites_sheet,
        matrix=matrix,
        matrix_sheet=matrix_sheet,
        fleet=fleet,
        fleet_sheet=fleet_sheet,
        locations=locations,
        locations_sheet=locations_sheet,
        places=places,
        country=country,
        towns=towns or {},
        take_largest=take_largest,
        times=times,
        symmetric=symmetric,
        leave_out=[leave_out] if isinstance(leave_out, str) else leave_out or (),
        merge_repeats=merge_repeats,
    )
    if roads is None:
        return Reading(options).of(source)
    # Imported only here, since no other use of the package needs HTTP.
    from locroute.io.driving import read_on_roads
    from locroute.roads.source import RoadSource

    with RoadSource(roads) as opened_roads:
        return read_on_roads(lambda: Reading(options).of(source), options, in_python, opened_roads)


@dataclass
class Reading:
    """One attempt at a file. What it found out stays here for a preview, even after a refusal."""

    options: Options
    worded: Callable[[Remedy], str] = in_python  # Each remedy follows its refusal or its note.
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    sites_sheet: str | None = None
    choice: Choice | None = None  # For tables: the cells, and the columns taken.
    sites_choice: Choice | None = None
    matrix_sheets: list[str] = field(default_factory=list)
    matrix_sheet: str | None = None
    matrix_choice: Choice | None = None
    fleet_sheet: str | None = None  # In the points' own workbook.
    fleet_choice: Choice | None = None
    result: Result | None = None  # A scenario's.
    cautions: list[Caution] = field(default_factory=list)  # The refusal or notes with remedies.
    odd: list[str] = field(default_factory=list)  # The ids of the strays.
    rows: dict[str, int] = field(default_factory=dict)  # By id: the point's row, counted from 0.
    notes: list[str] = field(default_factory=list)
    unread_limits: list[str] = field(default_factory=list)
    placing: Placing = field(init=False)
    lacks_positions: bool = False  # Whether a table was refused for having none.

    def __post_init__(self) -> None:
        self.placing = Placing(self.options)

    def of(self, source: Source) -> Instance:
        data, name = fetched(source, self.notes)
        try:
            instance = self._instance(data)
        except Refusal as refusal:
            raise InputError(self._told(refusal)) from None
        finally:
            vocabulary.ranks.cache_clear()  # It holds cells of this file, which a host must drop.
        notes = tuple(map(self._told, (*instance.notes, *self.notes)))
        return replace(
            instance,
            title=instance.title or name,
            notes=notes,
            unread_limits=(*instance.unread_limits, *self.unread_limits),
        )

    def _told(self, message: str | Refusal) -> str:
        remedies = remedies_of(message)
        told = joined(" ", list(filter(None, [str(message), *map(self.worded, remedies)])))
        self.cautions += [Caution(told, *remedies)] * bool(remedies)
        return told

    def _instance(self, data: bytes | Sheet) -> Instance:
        content = opened(data, self.options.for_table(), self.notes)
        instance, rows = self._from_tables(content) if content.book else self._whole(content)
        if self.options.has_matrix:
            instance = self._with_matrix(instance, rows, content)
        elif any(str(role).startswith(OF_MATRIX) for role in self.options.columns):
            raise Refusal(
                "There is no list of distances.", to("let the columns be found", columns={})
            )
        if self.options.rounding == TENTHS:
            instance = cut_to_tenths(instance)
            self.notes.append("Distances are cut to one decimal.")
        self.rows = dict(zip(instance.ids, rows.numbers.tolist(), strict=True))
        choices = filter(None, (self.choice, self.sites_choice))
        headings = {role: heading for each in choices for role, heading in each.headings.items()}
        self.notes += unit_notes(headings, on_globe=bool(instance.unit))
        instance = self._with_fleet(instance, content, headings)
        if not content.saved:
            instance = odd_rows.reachable(instance, self.options)
            self.odd = [name for name in self.odd if name in instance._place]
        if content.book and (
            pinned := [name for name in self.options.open if name in instance.ids]
        ):
            instance = replace(instance, defaults={"k": len(pinned), "open": pinned})
        return instance

    def _whole(self, content: Content) -> tuple[Instance, Rows]:
        """A file that is no table."""
        assert content.instance is not None
        self._require_no_sites("This file is no table of points")
        self.notes += self.placing.settle()
        self.result, count = content.result, len(content.instance)
        rows = Rows(np.arange(count), count)
        if content.where:
            return self._checked_for_odd_rows(content.instance, rows, content.where)
        if self.options.leave_out:
            self.notes.append("Nothing is left out: this file is no table of points.")
        return content.instance, rows

    def _from_tables(self, content: Content) -> tuple[Instance, Rows]:
        assert content.book
        book = self.placing.without_locations(content.book)
        first, sites = self._first_and_sites(content, book)
        offering = partial(
            offering_places,
            first,
            self.options,
            self._seen_without_positions,
            book,
            self.sheet or "",
        )
        options = replace(content.options, fleet_sheet=self.fleet_sheet or self.options.fleet_sheet)
        if sites and not options.needs_no_positions and site_table.heads_costs(sites[0], first):
            options = replace(options, format=options.format or "costs")
        with offering():
            table, kind = self._table(first, options)
        if kind == "points" and (parts := pairing.stacked(table, may_join=sites is None)):
            table, kind = self._table(parts[0], options)
            sites = parts[1], self._of_sites
        reader, roles, _ = _TABLES[kind]
        self.choice = Choice(table, roles, side="client" if sites else None)
        if sites and kind in ("costs", "edges"):
            self.sites_choice = self.choice.sites = self._sites_of_costs(*sites)
        with offering():
            instance = _titled((self._points if kind == "points" else reader)(self.choice), table)
        if sites and kind == "points":
            instance = pairing.joined(instance, self._sites(*sites))
        elif sites and not instance.client_by_site:
            self._require_no_sites("This table gives distances, not positions")
        elif not sites and instance.client_by_site:
            self.notes += site_table.offers(content.book, self.sheet)
        if not sites and any(str(role).startswith(OF_SITES) for role in self.options.columns):
            raise Refusal("There is no table of sites.", to("let the columns be found", columns={}))
        if kind != "points" and self.options.finds_positions:
            raise self.placing.refusal_of_distances()
        self.notes += self.placing.settle()
        if kind != "points":
            return instance, Rows(np.arange(len(instance)), len(instance))
        return self._checked_for_odd_rows(
            instance, Rows.of(self.choice, self.sites_choice), self._where
        )

    def _first_and_sites(
        self, content: Content, book: Book
    ) -> tuple[Sheet, tuple[Sheet, Options] | None]:
        """The table to read, and any table of sites with its options."""
        assert content.book
        self.sheets = list(content.book.names)
        chosen = choose_sheets(content, book, self.options)
        self.sheet = chosen.first
        self.sites_sheet = chosen.sites
        self.fleet_sheet = chosen.fleet
        self.notes += chosen.notes
        self.unread_limits += chosen.unread_limits
        first = book.sheet(chosen.first)
        if chosen.sites:
            return first, (book.sheet(chosen.sites), self._of_sites)
        with about(OF_SITES):
            return first, sheet_of_sites(self.options, self.notes)

    def _points(self, choice: Choice) -> Instance:
        return self.placing.read(choice) if self.options.finds_positions else read_points(choice)

    def _seen_without_positions(self, choice: Choice) -> None:
        self.lacks_positions = True
        self.choice = self.choice or choice

    def _sites_seen_without_positions(self, choice: Choice) -> None:
        self.lacks_positions = True
        self.sites_choice = self.sites_choice or choice

    def _checked_for_odd_rows(
        self, instance: Instance, rows: Rows, where: odd_rows.Where
    ) -> tuple[Instance, Rows]:
        kept, self.odd = odd_rows.checked(instance, where, self.options)
        if len(kept) < len(instance):
            rows = rows._replace(numbers=rows.numbers[instance.index(kept.ids)])
        return kept, rows

    def _with_matrix(self, points: Instance, rows: Rows, content: Content) -> Instance:
        notes: list[str] = []
        options = replace(self.options.for_table(OF_MATRIX), sheet=None, sites_sheet=None)
        with about(OF_MATRIX):
            if options.matrix is not None:
                data = fetched(options.matrix, notes)[0]
                alone = replace(options, matrix=None, distance=None, symmetric=None)
                content = opened(data, alone, notes, as_matrix=True)
            if book := content.book:
                self.matrix_sheets = list(book.names)
                self.matrix_sheet = own_distances.sheet_in(book, options)
                if len(book.names) > 1:
                    notes.append(f"Read from the {book.noun} {self.matrix_sheet!r}.")
                self.matrix_choice = own_distances.choice_for(
                    book.sheet(self.matrix_sheet), options
                )
                given = own_distances.given_in(self.matrix_choice)
            else:
                given = content.given or own_distances.given_by(content.instance)
            instance, told = own_distances.put_on(points, rows, given, options)
        self.notes += [concerning(OF_MATRIX, note) for note in (*notes, *told)]
        return instance

    def _with_fleet(
        self, points: Instance, content: Content, headings: dict[str, Heading]
    ) -> Instance:
        options = self.options
        source = content.book if options.fleet is None and self.fleet_sheet else options.fleet
        if source is None:
            if any(str(role).startswith(OF_FLEET) for role in options.columns):
                raise Refusal("There is no fleet.", to("let the columns be found", columns={}))
            return points
        named = replace(options, fleet_sheet=self.fleet_sheet or options.fleet_sheet)

        def seen(choice: Choice) -> None:
            self.fleet_choice = choice

        try:
            instance = read_fleet(source, points, named, headings, seen)
        except Refusal as refusal:
            if options.has_fleet:
                raise
            sheets = {"sheet": self.sheet, "sites_sheet": self.sites_sheet}
            without = to("do without the fleet", **{k: name for k, name in sheets.items() if name})
            raise Refusal(str(refusal), *refusal.remedies, without) from None
        if self.choice:
            require_known_types(self.choice, instance)
        self.result = None  # A scenario's was for its own fleet.
        return instance

    @property
    def _of_sites(self) -> Options:
        return self.options.for_table(OF_SITES)

    def _require_no_sites(self, reason: str) -> None:
        given = [key for key in ("sites", "sites_sheet") if getattr(self.options, key) is not None]
        if given:
            alone = to("read it alone", **dict.fromkeys(given))
            raise Refusal(f"{reason}, so no table of sites can be added to it.", alone)

    def _sites(self, sheet: Sheet, options: Options) -> Instance:
        seen = self._sites_seen_without_positions
        with about(OF_SITES), offering_places(sheet, self.options, seen):
            shared = pairing.shared_columns(sheet, self.options)
            options = replace(options, columns={**shared, **options.columns})
            table, _ = self._table(sheet, replace(options, format="points"))
            pairing.stacked(table, may_join=False)
            self.sites_choice = Choice(table, tuple(COLUMNS), side="site")
            sites = _titled(self._points(self.sites_choice), table)
        return replace(sites, notes=tuple(concerning(OF_SITES, note) for note in sites.notes))

    def _sites_of_costs(self, sheet: Sheet, options: Options) -> Choice:
        with about(OF_SITES):
            table, _ = self._table(sheet, replace(options, format="points"))
        return Choice(table, site_table.SITE_COLUMNS, side="site")

    def _table(self, sheet: Sheet, options: Options) -> tuple[Table, str]:
        sheet = (options.finds_positions and as_list_of_towns(sheet)) or unwrapped(sheet)
        layout = find_layout(sheet.head, options)
        try:
            kind = table_kind(layout, options)
        except Refusal:  # Whoever is to answer needs to see the columns.
            self.choice = Choice(Table(sheet, layout, options, MAX_POINTS), tuple(COLUMNS))
            raise
        if kind == "matrix" and (labels := len(layout.body[0].cells)) > MAX_MATRIX_POINTS + 10:
            check_size(labels - bool(layout.header), matrix=True)
        return Table(sheet, layout, options, _TABLES[kind][2]), kind

    def _where(self, point: int) -> str:
        assert self.choice
        first, sites = self.choice, self.sites_choice
        if sites is None or point < len(first.kept):
            return first.table.where(first.kept[point])
        return f"{sites.table.where(sites.kept[point - len(first.kept)])} of the sites"


def _titled(instance: Instance, table: Table) -> Instance:
    return replace(instance, notes=(*instance.notes, *title_notes(table)))
