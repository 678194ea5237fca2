"""The rows of an answer's table: which column is which, and the numbers in them."""

import math
import re
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from locroute.core import Floats, InputError, Instance
from locroute.core.lookup import Labels, loosely
from locroute.io.formulas import unguarded
from locroute.io.tables.columns.attributes import TOTAL
from locroute.io.tables.containers.sheets import PADDING, Sheet, cells_of, text_of
from locroute.io.tables.values import vocabulary
from locroute.io.tables.values.numerals import Numerals, is_number

# The headers of each column, with no spaces. An earlier one beats a later one.
_HEADERS = {
    "customer": "customer customerid client clientid stop stopid store shop id kunde name "
    "customername clientname",
    "site": "currentsite currentdepot depot depotid site siteid warehouse dc centre center lager",
    "trip": "currenttrip currentroute trip route tour tripid routeid tripno routeno tourno "
    "tripnumber routenumber routename vehicle truck",
    "order": "currentorder sequence seq sequenceno sequencenumber seqno stoporder stopsequence "
    "visitorder order stopno stopnumber position reihenfolge stop",
    "load": "load",
    "vehicle": "vehicle vehicleid vehicleno truck fahrzeug",
    "vehicle_type": "vehicletype trucktype fahrzeugtyp",
    "start": "tripstart",
    "leg": "leg",  # It is not read, but marks our own export.
    "from": "from source",
    "to": "to target",
    "flow": "flow",
    "copies": "copies",
    "type": "type",
    "amount": "amount quantity qty menge",
    "open": "open opened isopen selected chosen sitestatus status",
}
_MAY_COUNT = ("stop", "id")  # Under these, 1, 2, 3 may be points, or may only count the rows.
_MOST_COLUMNS = 100  # That are searched for the customers' names, or for a decimal mark.


class Rows:
    """Those below a header, less the empty ones and totals."""

    def __init__(self, sheet: Sheet, header: int, headers: list[str]) -> None:
        self.headers = headers
        self.places = _places(headers)
        self.wheres: list[str] = []
        self._separator = sheet.separator
        self._values: list[list[Any]] = []
        self._texts: list[list[str]] = []
        self._numbers: dict[str, Floats] = {}
        for number, values in enumerate(sheet.part(header + 1, None).rows(), header + 1):
            texts = [text_of(value).strip(PADDING) for value in values]
            if not any(texts) or (re.match(TOTAL, texts[0]) and not all(texts[1:2])):
                continue
            where = f"{sheet.noun.capitalize()} {number} of the answer"
            if fault := sheet.faults.get(number):
                raise InputError(f"{where}: {fault}.")
            if any("'" in text for text in texts):
                texts = unguarded(pa.array(texts)).to_pylist()
            self.wheres.append(where)
            self._values.append(values)
            self._texts.append(texts)

    @classmethod
    def below_header(cls, sheet: Sheet, needed: tuple[str, ...]) -> "Rows | None":
        """Below the first header that has these columns."""
        for header in sheet.head:
            if {*needed} <= _places(header.cells).keys():
                return cls(sheet, header.number, header.cells)
        return None

    def each(self) -> list["Row"]:
        columns = {column: self.texts(place) for column, place in self.places.items()}
        return [
            Row(self, index, where, {column: texts[index] for column, texts in columns.items()})
            for index, where in enumerate(self.wheres)
        ]

    def texts(self, place: int) -> list[str]:
        return [texts[place] if place < len(texts) else "" for texts in self._texts]

    def header_of(self, column: str) -> str:
        """As `_HEADERS` spells it."""
        return _spelled(self.headers[self.places[column]])

    def numbers(self, column: str) -> Floats:
        """NaN where a cell holds none. The decimal mark is judged as in a table of points."""
        if column not in self._numbers:
            numerals = self._numerals(self.places[column])
            is_in_doubt = numerals.doubtful.any() and self._separator != ","
            others = range(min(len(self.headers), _MOST_COLUMNS)) if is_in_doubt else ()
            witnesses = {mark for place in others if (mark := self._numerals(place).evident)}
            if (mark := numerals.mark(witnesses, self._separator, amount=True)) is None:
                raise self._ambiguous(column, numerals)
            self._numbers[column] = numerals.readings[mark]
        return self._numbers[column]

    def _numerals(self, place: int) -> Numerals:
        values = [row[place] if place < len(row) else "" for row in self._values]
        return Numerals(*cells_of(values, all_text=False))

    def _ambiguous(self, column: str, numerals: Numerals) -> InputError:
        first = int(numerals.doubtful.argmax())
        small, large = sorted(values[first] for values in numerals.readings.values())
        cell = numerals.cells[first].as_py()
        return InputError(
            f"{self.wheres[first]}: the {column} {cell!r} could be {small:g} or {large:.0f}; write "
            f"{cell}0 for the first, or {large:.0f} for the second."
        )

    def prefer_names(self, instance: Instance, notes: list[str]) -> None:
        """In "Route, Stop, Name", the stops 1, 2, 3 are not the points with those ids."""
        header = self.header_of("customer")
        if header not in _MAY_COUNT or "leg" in self.places or not self._customers_only_count():
            return
        counting = self.places["customer"]
        labels = Labels(instance)
        taken = set(self.places.values())
        for place in range(min(len(self.headers), _MOST_COLUMNS)):
            if place in taken or not self._may_name_customers(place, labels):
                continue
            if _name_the_same(instance, labels, self.texts(counting), self.texts(place)):
                return
            self.places["customer"] = place
            if header == "stop":
                self.places.setdefault("order", counting)
            notes.append(
                f"The answer's column {self.headers[counting]!r} only counts, so the customers are "
                f"taken from {self.headers[place]!r}."
            )
            return

    def _may_name_customers(self, place: int, labels: Labels) -> bool:
        """Most rows name a point of their own. Under a strange header, numbers could be loads."""
        header = self.headers[place]
        names = self.texts(place)
        known = set(filter(labels.knows, names))
        if 2 * len(known) <= len(names) or vocabulary.side_of(header) == "site":
            return False
        is_of_customers = _spelled(header) in _HEADERS["customer"].split()
        return is_of_customers or not any(map(is_number, known))

    def _customers_only_count(self) -> bool:
        """From 0 or 1, through the whole table or through each trip."""
        cells = [loosely(cell) for cell in self.texts(self.places["customer"])]
        if not all(re.fullmatch("[0-9]{1,9}", cell) for cell in cells):
            return False
        owners = [
            self.texts(self.places[c]) for c in ("site", "trip", "vehicle") if c in self.places
        ]
        by_trip = defaultdict(list)
        trip: list[str] = []
        for cell, *owner in zip(cells, *owners, strict=True):
            trip = owner if any(owner) else trip
            by_trip[tuple(trip)].append(int(cell))
        return _count([*map(int, cells)]) or all(map(_count, by_trip.values()))


class Row(NamedTuple):
    table: Rows
    position: int
    where: str
    cells: dict[str, str]  # By column.

    def number(self, column: str) -> float | None:
        if not (text := self.cells.get(column)):
            return None
        return checked_number(self.table.numbers(column)[self.position], text, self.where, column)

    def point(self, column: str, labels: Labels) -> str:
        if not self.cells[column]:
            raise InputError(f"{self.where}: the cell for {column!r} is empty; fill it.")
        return labels.id_of(self.cells[column], self.where, site=column == "site")


def checked_number(value: float, text: str, where: str, column: str) -> float:
    if not 0 <= value < math.inf:
        raise InputError(f"{where}: the {column} {text[:40]!r} is no number of at least 0.")
    return float(value)


def _spelled(header: str) -> str:
    return "".join(vocabulary.words(header.partition("(")[0]))


def _places(headers: list[str]) -> dict[str, int]:
    spelled = list(map(_spelled, headers))
    places: dict[str, int] = {}
    for column, names in _HEADERS.items():
        found = [spelled.index(name) for name in names.split() if name in spelled]
        if free := [place for place in found if place not in places.values()]:
            places[column] = free[0]
    if "trip" in places and spelled[places["trip"]] in _HEADERS["vehicle"].split():
        places.setdefault("vehicle", places["trip"])  # Each vehicle makes one trip.
    return places


def _count(numbers: list[int]) -> bool:
    return min(numbers, default=2) <= 1 and bool((np.diff(sorted(numbers)) == 1).all())


def _name_the_same(instance: Instance, labels: Labels, ids: list[str], names: list[str]) -> bool:
    """Wherever the name is known. Names may repeat, so it is the ids that are looked up."""
    agreeing = 0
    for id, name in zip(ids, names, strict=True):
        if labels.knows(id):
            point = int(instance.index([labels.id_of(id, "In the answer")])[0])
            agreeing += loosely(name) in (loosely(instance.label(point)), loosely(id))
    return agreeing == sum(map(labels.knows, names))
