"""A table with a row for each type of vehicle, or for each vehicle."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from locroute.core import Floats, InputError, Instance
from locroute.core.clock import END_OF_CLOCK, MINUTES_A_DAY, clock_cell
from locroute.core.fleet import FLEET_COLUMNS, MAX_TYPES, Fleet, VehicleType, checked_fleet
from locroute.core.lookup import Labels, loosely
from locroute.core.messages import Message, Setting
from locroute.io.options import Options
from locroute.io.remedies import Caution, Refusal, to
from locroute.io.tables.columns.attributes import TOTAL, note_gaps
from locroute.io.tables.columns.cells import Table, not_a_number, title_notes
from locroute.io.tables.columns.choosing import Choice, counts_rows, quoted
from locroute.io.tables.containers.delimited import unwrapped
from locroute.io.tables.containers.sheets import Sheet
from locroute.io.tables.layouts.fleet_layout import fleet_layout
from locroute.io.tables.values import clock_times, day_headers, units, vocabulary
from locroute.io.tables.values.day_lexicon import ANY_VEHICLE, NO_LIMIT
from locroute.io.tables.values.numerals import Numerals, is_number, matches

FLEET_ROLES = (*FLEET_COLUMNS, "id")  # An id names a single vehicle.

_LIMITS = ("capacity", "capacity2", "max_duration")
_AMOUNTS = ("count", *_LIMITS, "fixed_cost", "distance_cost", "time_cost")
# Words in the header of an unused column that may limit what the vehicles do.
_LIMITING = re.compile(
    r"\b(max|maximum|limit|capacity|range|speed|skills?|breaks?|shift|start|end|from|until|earliest"
    r"|latest|window)\b"
)
_WITH_UNIT = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?(h|hrs?|hours?|std\.?|(mins?|minutes))", re.I)
_HOURS_AND_MINUTES = re.compile(r"([0-9]+) ?h ?([0-9]+) ?m(?:ins?)?", re.IGNORECASE)


class FleetTable(NamedTuple):
    fleet: Fleet
    notes: list[str]
    unread_limits: list[str]
    headings: dict[str, units.Heading]  # By role.


def read_fleet_table(
    sheet: Sheet, options: Options, points: Instance, seen: Callable[[Choice], None] | None = None
) -> FleetTable:
    """The depots must be sites among the `points`. No row is ever skipped."""
    sheet = unwrapped(sheet)
    table = Table(sheet, fleet_layout(sheet.head, options), options, MAX_TYPES)
    choice = _FleetChoice(table, FLEET_ROLES)
    if seen:
        seen(choice)
    choice.choose()
    _require_a_row_a_type(choice)
    table.require_shape(choice.taken)
    is_total = matches(table.column(choice.taken.get("type", 0)).cells, TOTAL)
    table.fault(is_total, None, lambda _: "it looks like a row of totals; delete it")
    cells = {role: _amounts(choice, role) for role in _AMOUNTS if role in choice.taken}
    if "depot" in choice.taken:
        cells["depot"] = _depots(table, choice.taken["depot"], points)
    _require_no_remarks(choice)
    _require_good_rows(table)
    for role, place in choice.taken.items():
        if role in ("count", "capacity"):
            note_gaps(table, place, table.empty(place), f"no {role} set")
    names = _names(choice)
    rows = [
        VehicleType(name, **{role: column[row] for role, column in cells.items()})
        for row, name in enumerate(names)
    ]
    fleet = _counted(choice, rows, points)
    notes = [*choice.summary(), *title_notes(table), *table.notes, *_meaning_notes(choice)]
    notes += units.fleet_notes(choice.headers, on_globe=bool(points.unit))
    return FleetTable(fleet, notes, _unread_limits(choice), choice.headings)


class _FleetChoice(Choice):
    def candidates(self, role: str, among: Any = None) -> list[int]:
        if role in self.given:
            return [self.taken[role]] if role in self.taken else []
        table = self.table
        ranks = {
            place: 0 if header == role else rank
            for place, header in enumerate(table.headers[:300])
            if (rank := day_headers.fleet_ranks(header).get(role)) is not None
            if place not in self.taken.values() and table.sample(place)
            if role != "count" or header == role or self._may_count(place)
        }
        return [place for place, rank in ranks.items() if rank == min(ranks.values())]

    def _may_count(self, place: int) -> bool:
        """Under "Number", 1, 2, 3 are the vehicles' own numbers."""
        table = self.table
        if "id" not in day_headers.fleet_ranks(table.headers[place]):
            return True
        is_numbering = len(table) > 2 and counts_rows(table, place)
        return table.mostly(_is_amount, place) and not is_numbering

    def choose(self) -> None:
        self.start()
        for role in (*_AMOUNTS, "depot", "type", "id"):
            self.take_the_one(role, self.candidates(role), is_decisive=role not in ("type", "id"))
        if not self.taken.keys() & {"type", "id"} and not self.given & {"type", "id"}:
            self._take_first_words()

    def _take_first_words(self) -> None:
        """Whatever its header, a first column of words names the rows."""
        table = self.table
        first = next(place for place in range(table.width) if table.sample(place))
        if first not in self.taken.values() and not table.mostly(is_number, first):
            self.taken["id"] = first


def _is_amount(cell: str) -> bool:
    return is_number(cell) or day_headers.is_word_for_none(cell, NO_LIMIT)


def _require_a_row_a_type(choice: Choice) -> None:
    """Turned by a quarter, a table would be the vehicles "count" and "capacity"."""
    if choice.taken.keys() & _AMOUNTS:
        return
    table = choice.table
    first = next(place for place in range(table.width) if table.sample(place))
    for cell in table.sample(first):
        if day_headers.fleet_ranks(cell).keys() & {"capacity", "fixed_cost", "distance_cost"}:
            raise InputError(
                f"The table seems to have a column for each type, as {cell[:40]!r} heads a row; "
                "transpose it, so that each type has a row."
            )


def _require_no_remarks(choice: Choice) -> None:
    """A row of units or a footnote must not become any number of free vehicles."""
    table = choice.table
    is_stated = np.zeros(len(table), bool)
    for role in choice.taken.keys() & _AMOUNTS:
        is_stated |= matches(table.column(choice.taken[role]).cells, r"[\pL\pN∞]")
    if is_stated.any():
        remedy = "delete it, or write 'unlimited' as its count or its capacity"
        table.fault(~is_stated, None, lambda _: f"it gives no count, limit or price; {remedy}")


def _require_good_rows(table: Table) -> None:
    if table.bad.any():
        count = int(table.bad.sum())
        more = f" (the first of {count:,} bad {table.sheet.noun}s)" * (count > 1)
        raise InputError(f"{table.first_complaint}{more}.")


def _amounts(choice: Choice, role: str) -> list[Any]:
    """None for an empty cell. A duration in hours and minutes is text."""
    table = choice.table
    place = choice.taken[role]
    texts = table.texts(place)
    filled = np.array([not day_headers.is_word_for_none(text, NO_LIMIT) for text in texts])
    values = _numbers(choice, place)
    minutes = _minutes(table, place, values) if role == "max_duration" else None
    values = values if minutes is None else minutes
    what = role.replace("_", " ").replace("capacity2", "second capacity")
    table.fault(
        filled & np.isnan(values),
        place,
        lambda row: f"{not_a_number(texts[row])}; correct it, or leave the cell empty",
    )
    least = "write 0 or more" if role not in _LIMITS else "correct it"
    table.fault(values < 0, place, lambda row: f"the {what} {texts[row]} is negative; {least}")
    if role == "count":
        is_none = np.array([loosely(text) == "none" for text in texts])
        table.fault(
            is_none, place, lambda _: "'none' could be 0 or no limit; write 0 or 'unlimited'"
        )
        table.fault(values % 1 > 0, place, lambda row: f"{texts[row]} is no whole number; round it")
    if role in _LIMITS:
        remedy = "for no limit, leave the cell empty"
        table.fault(values == 0, place, lambda _: f"a {what} of 0 allows no trip; {remedy}")
    if minutes is None:
        return [None if math.isnan(value) else value for value in values.tolist()]
    table.fault(minutes >= END_OF_CLOCK, place, lambda row: f"{texts[row]} is two days or more")
    return [None if math.isnan(time) else clock_cell(time) for time in minutes.tolist()]


def _numbers(choice: Choice, place: int) -> Floats:
    """The other columns of amounts may tell the decimal mark."""
    table = choice.table
    others = [choice.taken[role] for role in _AMOUNTS if choice.taken.get(role, place) != place]
    witnesses = {mark for other in others if (mark := Numerals(*table.column(other)).evident)}
    where = f"column {table.headers[place]!r}"
    return table.settle(Numerals(*table.column(place)), where, witnesses, amount=True)


def _minutes(table: Table, place: int, numbers: Floats) -> Floats | None:
    """If the cells or their header say in what unit they are. A duration of 8:00 is eight hours."""
    texts = table.texts(place)
    header = table.headers[place]
    minutes = np.array([_duration(text) for text in texts])
    is_bare = np.isnan(minutes) & (numbers > 0)
    unit = day_headers.minutes_in_unit(header)
    is_dotted = np.array([_may_be_dotted(text, unit) for text in texts])
    table.fault(
        is_dotted & ~table.column(place).exact,
        place,
        lambda row: f"{texts[row]!r} could be hours and minutes, or a decimal; write it as 8:30 is",
    )
    if unit:
        minutes[is_bare] = (60 * unit * numbers[is_bare]).round() / 60
    elif (numbers[is_bare] < 1).all() and any(re.search("[.,][0-9]{4}", text) for text in texts):
        minutes[is_bare] = (MINUTES_A_DAY * numbers[is_bare]).round()  # Time cells, unformatted.
    if not (minutes > 0).any():
        return None
    table.fault(
        is_bare & np.isnan(minutes),
        place,
        lambda row: f"{texts[row]!r} is a bare number among times; write it as 8:00 is",
    )
    first = int((minutes > 0).argmax())
    hours, rest = divmod(minutes[first], 60)
    table.notes.append(
        f"In column {header!r}, {texts[first]!r} is read as {hours:.0f} h {rest:.4g} min."
    )
    return np.where(numbers <= 0, numbers, minutes)


def _may_be_dotted(cell: str, unit: int | None) -> bool:
    """8.30 hours may be meant as 8:30. `unit` is the header's, in minutes."""
    found = _WITH_UNIT.fullmatch(cell)
    is_in_hours = not found[3] if found else unit == 60
    rest = re.fullmatch("[0-9]+[.,]([0-5][0-9])", found[1] if found else cell)
    return bool(is_in_hours and rest and rest[1] not in ("00", "25", "50"))


def _duration(cell: str) -> float:
    """In minutes; NaN for a bare number, and for what is no duration."""
    if found := _WITH_UNIT.fullmatch(cell):
        return float(found[1].replace(",", ".")) * (1 if found[3] else 60)
    if found := _HOURS_AND_MINUTES.fullmatch(cell):
        return 60.0 * int(found[1]) + int(found[2])
    is_time_of_day = re.search(r"(?i)[0-9] ?[ap]\.? ?m?\.?$", cell)
    stamp = None if is_number(cell) or is_time_of_day else clock_times.stamp_of(cell)
    if stamp is None or stamp.date not in ("", "1900-01-01"):
        return np.nan
    return (stamp.minutes or 0.0) + MINUTES_A_DAY * bool(stamp.date)


def _depots(table: Table, place: int, points: Instance) -> list[str | None]:
    labels = Labels(points)
    sites = [points.label(site) for site in points.sites[:100].tolist()]
    depots: list[str | None] = []
    for row, text in enumerate(table.texts(place)):
        if not labels.knows(text) and day_headers.is_word_for_none(text, ANY_VEHICLE):
            depots.append(None)
            continue
        where = f"{table.where(row).capitalize()}, column {table.headers[place]!r}"
        known = labels.knows(text) and labels.id_of(text, where, site=True)
        if not (known and points.is_site[points.index([known])[0]]):
            what = "is a point, but no site" if known else "is the id or the name of no point"
            raise InputError(
                f"{where}: the depot {text[:40]!r} {what}; write one of the sites "
                f"({quoted(sites)}), or leave the cell empty for any depot that opens."
            )
        depots.append(text)
    return depots


def _names(choice: Choice) -> list[str]:
    table = choice.table
    columns = [table.texts(choice.taken[role]) for role in ("type", "id") if role in choice.taken]
    return [
        next((texts[row] for texts in columns if texts[row]), f"type {row + 1}")
        for row in range(len(table))
    ]


def _counted(choice: Choice, rows: list[VehicleType], points: Instance) -> Fleet:
    """With no counts, rows that have ids or that repeat are single vehicles."""
    table = choice.table
    taken = choice.taken
    counts = Counter(rows)
    if "count" not in taken and ("id" in taken or len(counts) < len(rows)):
        note = f"There is no count, so each {table.sheet.noun} is one vehicle."
        as_types = {"type": table.headers[taken.get("id", 0)], "id": None}
        offers = [to("allow any number of each", columns=as_types)] * ("type" not in taken)
        table.notes.append(Caution(note, *offers))
        firsts = [rows.index(row) for row in counts]
        rows = [replace(row, count=count) for row, count in counts.items()]
    else:
        firsts = list(range(len(rows)))
        if "count" not in taken and "count" not in table.named:
            table.notes.append("There is no count, so there may be any number of each type.")
    _require_distinct(choice, dict(zip(firsts, rows, strict=True)), Labels(points))
    return checked_fleet(rows)


def _require_distinct(choice: Choice, rows: dict[int, VehicleType], labels: Labels) -> None:
    """One type may have several rows, if each is for another depot."""
    table = choice.table
    seen: dict[str, dict[str | None, int]] = {}
    for row, kind in rows.items():
        depot = kind.depot and labels.id_of(kind.depot, "", site=True)
        others = seen.setdefault(loosely(kind.type), {})
        for other in (others[at] for at in others if at == depot or None in (at, depot)):
            by_id = choice.taken.keys() >= {"type", "id"}
            raise Refusal(
                f"{table.where(other).capitalize()} and {table.where(row)} are both of the type "
                f"{kind.type!r}; merge them, rename one, or give each a depot of its own.",
                *[to("call each by its id", columns={"type": None})] * by_id,
            )
        others[depot] = row


def _meaning_notes(choice: Choice) -> list[str]:
    notes: list[str] = []
    headers = choice.headers
    price = headers.get("fixed_cost", "")
    is_vague = day_headers.fleet_ranks(price) == {"fixed_cost": day_headers.LIKELY}
    if is_vague and "fixed_cost" not in choice.given:
        columns = {"distance_cost": price, "fixed_cost": None}
        offers = [] if "distance_cost" in headers else [to("pay it by distance", columns=columns)]
        notes.append(Caution(f"The price in {price!r} is paid once for each vehicle.", *offers))
    lacking = [role for role in ("count", "capacity") if role not in {*headers, *choice.given}]
    for place in choice.unused_numbers()[:3] if lacking else ():
        header = choice.table.headers[place]
        offers = [to(f"take it as the {role}", columns={role: header}) for role in lacking]
        notes.append(Caution(f"The column {header!r} is not taken.", *offers))
    longest = headers.get("max_duration", "")
    if day_headers.parts(longest) & {"shift", "schicht", "working", "work", "arbeits", "jornada"}:
        start = f"The column {longest!r} limits each trip. For vehicles that reload, set "
        notes.append(Message(start, Setting("shift"), " too."))
    if unit := day_headers.minutes_in_unit(headers.get("time_cost", "")):
        notes.append(
            f"The prices in {headers['time_cost']!r} count for each unit of a duration, so "
            f"durations must be {'hours' if unit == 60 else 'minutes'}."
        )
    return notes


def _unread_limits(choice: Choice) -> list[str]:
    table = choice.table
    return [
        f"the fleet's column {header[:40]!r}"
        for place, header in enumerate(table.headers[:300])
        if place not in choice.taken.values() and table.sample(place)
        if _LIMITING.search(" ".join(vocabulary.words(header)))
        or day_headers.fleet_ranks(header).keys() & {*_LIMITS, "depot"}
        or table.mostly(clock_times.is_clock_time, place)
    ]
