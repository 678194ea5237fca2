"""The points' time windows, from two columns or from one."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from locroute.core import Bools, Floats
from locroute.core.clock import END_OF_CLOCK, MINUTES_A_DAY, clock_cell, time_text
from locroute.core.text import either, listed
from locroute.io.remedies import Caution, Refusal, Remedy, to
from locroute.io.tables.columns.choosing import Choice
from locroute.io.tables.values import bare_times, clock_times, day_headers
from locroute.io.tables.values.bare_times import NUMBERS
from locroute.io.tables.values.numerals import Numerals

ENDS = ("window_start", "window_end")
WINDOW_ROLES = (*ENDS, "window")

_END_OF_NIGHT = 6 * 60  # A window that starts later on the next date belongs to another day's plan.
_NOON = 12 * 60
_READ_AS = {
    "clock": "the digits of a clock",
    "hours": "hours since midnight",
    "minutes": "minutes since midnight",
    "seconds": "seconds since midnight",
    "days": "fractions of a day",
    NUMBERS: "numbers in the unit of durations",
}


def window_columns(choice: Choice) -> dict[str, np.ndarray]:
    """`ENDS`, as the constructors take them. A row with a faulty window is marked as bad."""
    if not choice.taken.keys() & WINDOW_ROLES:
        return {}
    table = choice.table
    bad_before = table.bad.sum()
    columns = _Windows(choice).columns()
    if table.bad.sum() > bad_before:
        table.alternatives.append(_ignoring(choice))
    return columns


def _ignoring(choice: Choice) -> Remedy:
    roles = [role for role in WINDOW_ROLES if role in choice.taken]
    return to("ignore the windows", columns=dict.fromkeys(roles))


class _Windows:
    """Each array has a row of starts and a row of ends."""

    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self.table = table = choice.table
        taken = choice.taken
        self.places = [taken.get("window", taken.get(role)) for role in ENDS]
        used = dict.fromkeys(place for place in self.places if place is not None)
        self.headers = [table.headers[place] for place in used]
        self.where = f"column{'s' * (len(used) - 1)} {listed(list(map(repr, self.headers)))}"
        self.cells = self._halves(taken["window"]) if "window" in taken else self._two_columns()
        self.times: Floats = np.full(self.cells.shape, np.nan)

    def columns(self) -> dict[str, np.ndarray]:
        stamps = {cell: clock_times.stamp_of(cell) for cell in set(self.cells.flat) if cell}
        clocks = {cell: stamp for cell, stamp in stamps.items() if stamp}
        self._take_clock_times(clocks)
        has_clock_times = not np.isnan(self.times).all()
        is_bare = self._each(lambda cell: bool(cell) and cell not in clocks, bool)
        is_clock = self._take_numbers(is_bare, has_clock_times)
        if is_clock:
            self._end_at_midnight()
            self._note_small_hours()
            self._note_lone_pm()
        self._require_order(is_clock)
        cells = self.times.astype(object)
        if is_clock:
            known = ~np.isnan(self.times)
            cells[known] = [clock_cell(minutes) for minutes in self.times[known].tolist()]
        return dict(zip(ENDS, cells, strict=True))

    def _each(self, value_of: Callable[[str], Any], kind: type) -> np.ndarray:
        values = {cell: value_of(cell) for cell in set(self.cells.flat)}
        return np.array([[values[cell] for cell in cells] for cells in self.cells], kind)

    def _fault(self, wrong: Bools, complaint: Callable[[str], str]) -> None:
        for place, cells, rows in zip(self.places, self.cells, wrong, strict=True):
            self.table.fault(rows, place, lambda row: complaint(cells[row]))  # noqa: B023

    def _two_columns(self) -> np.ndarray:
        table = self.table
        self.cells = np.array(
            [[""] * len(table) if place is None else table.texts(place) for place in self.places],
            object,
        )
        return self._each(lambda cell: "" if clock_times.is_any_time(cell) else cell, object)

    def _halves(self, place: int) -> np.ndarray:
        texts = self.table.texts(place)
        ends = {
            text: ("", "") if _is_open_all_day(text) else clock_times.ends_of(text)
            for text in set(texts)
        }
        unread = np.array([ends[text] is None for text in texts])
        self.table.fault(unread, place, lambda row: _no_window(texts[row]))
        return np.array([ends[text] or ("", "") for text in texts], object).T

    def _take_clock_times(self, stamps: dict[str, clock_times.Stamp]) -> None:
        self.times = self._each(
            lambda cell: (stamps[cell].minutes or 0) if cell in stamps else np.nan, float
        )
        if dated := {cell: stamp for cell, stamp in stamps.items() if stamp.date}:
            self._count_from_first_date(dated, has_undated=len(dated) < len(stamps))

    def _count_from_first_date(
        self, dated: dict[str, clock_times.Stamp], has_undated: bool
    ) -> None:
        table = self.table
        days = clock_times.calendar_days({stamp.date for stamp in dated.values()})
        timed = [cell for cell in self.cells.flat if cell in dated and dated[cell][0] is not None]
        # A workbook gives a date alone for midnight.
        allows_midnight = table.sheet.in_workbook and bool(timed)

        def is_unread(cell: str) -> bool:
            day = days.get(dated[cell].date)
            is_alone = dated[cell].minutes is None and not allows_midnight
            return day is None or (is_alone and not clock_times.is_of_epoch(day))

        unread = self._each(lambda cell: cell in dated and is_unread(cell), bool)
        self._fault(unread, _no_time)
        self.times[unread] = np.nan
        day_of = {cell: days[dated[cell].date] for cell in dated if not is_unread(cell)}
        if not day_of:
            return
        first = min(day_of.values())
        is_epoch = clock_times.is_of_epoch(first)
        later = {cell: (day - first).days for cell, day in day_of.items()}
        if is_epoch and has_undated:  # Only a time past 24:00 is shown with a date then.
            later = {cell: min(1, (day - clock_times.EPOCH).days) for cell, day in day_of.items()}
        self.times += self._each(lambda cell: MINUTES_A_DAY * later.get(cell, 0), float)
        limits = np.array([[END_OF_CLOCK if is_epoch else MINUTES_A_DAY + _END_OF_NIGHT]] * 2)
        limits[1] = END_OF_CLOCK
        too_late = self._each(later.__contains__, bool) & (self.times >= limits)
        earliest = next(dated[cell].date for cell in day_of if day_of[cell] == first)
        self._fault(
            too_late,
            lambda cell: (
                f"{cell[:40]!r} is on another day than {earliest}; a plan covers one day, so keep "
                "the rows of one"
            ),
        )
        self.times[too_late] = np.nan
        if timed and not is_epoch:
            self._require_one_zone(dated, timed[0])
            table.notes.append(
                f"In {self.where}, times count from the start of {earliest}, as they are written."
            )

    def _require_one_zone(self, dated: dict[str, clock_times.Stamp], first: str) -> None:
        zones = {"", dated[first].zone}
        self._fault(
            self._each(lambda cell: cell in dated and dated[cell].zone not in zones, bool),
            lambda cell: f"{cell[:40]!r} has another time zone than {first!r}; write local times",
        )

    def _take_numbers(self, is_bare: Bools, has_clock_times: bool) -> bool:
        """Returns whether the windows are clock times."""
        if not is_bare.any():
            return has_clock_times
        values = self._numbers(is_bare)
        self._fault(is_bare & ~(values >= 0), _no_time)
        is_bare = is_bare & (values >= 0) & ~self.table.bad
        if not is_bare.any():
            return has_clock_times
        texts = self.cells[is_bare].tolist()
        values = values[is_bare]
        reading = self.table.options.times
        if has_clock_times and reading in (None, NUMBERS):
            self._take_among_clock_times(is_bare, values, texts)
            return True
        reading = reading or self._judged(values, texts)
        self.times[is_bare] = _read_as(values, reading)
        self._fault(
            is_bare & np.isnan(self.times),
            lambda cell: f"{cell[:40]!r} is no time of day, if these are {_READ_AS[reading]}",
        )
        return reading != NUMBERS

    def _numbers(self, is_bare: Bools) -> Floats:
        table = self.table
        exact = np.zeros(self.cells.shape, bool)
        for end, role in enumerate(ENDS):
            if role in self.choice.taken:
                exact[end] = table.column(self.choice.taken[role]).exact
        numerals = Numerals(pa.array(self.cells[is_bare], pa.large_string()), exact[is_bare])
        values = np.full(self.cells.shape, np.nan)
        values[is_bare] = table.settle(numerals, self.where, set(), amount=False)
        return values

    def _take_among_clock_times(self, is_bare: Bools, values: Floats, texts: list[str]) -> None:
        distinct = dict(zip(texts, values.tolist(), strict=True))
        minutes = {text: bare_times.among_clock_times(v, text) for text, v in distinct.items()}
        self.times[is_bare] = [minutes[text] for text in texts]
        doubtful = [text for text in distinct if np.isnan(minutes[text])]
        if doubtful:
            value = distinct[doubtful[0]]
            self.table.alternatives += _offers(("hours", "clock", "minutes"), value, doubtful[0])
            self._fault(
                is_bare & np.isnan(self.times),
                lambda cell: (
                    f"{cell[:40]!r} is a bare number among clock times; write it as 08:30 is"
                ),
            )
        elif shown := next((text for text in distinct if distinct[text]), None):
            self.table.notes.append(
                f"In {self.where}, {shown!r} is read as {clock_cell(minutes[shown])}, as other "
                "cells hold clock times."
            )

    def _judged(self, values: Floats, texts: list[str]) -> str:
        units = {day_headers.minutes_in_unit(header) for header in self.headers}
        unit = units.pop() if len(units) == 1 else None
        reading, others = bare_times.judged(values, texts, unit, {*self.headers} <= {*ENDS})
        # The cell on which the readings differ most plainly.
        shown = int(np.argmax(2 * (values % 1 > 0) + (values > 0)))
        value, text = float(values[shown]), texts[shown]
        offers = _offers(others, value, text)
        if reading is None:
            ways = either([_example(value, other) for other in others])
            cause = f"In {self.where}, {text!r} could be {ways}."
            raise Refusal(cause, *offers, _ignoring(self.choice))
        if offers or {*self.headers} - {*ENDS}:
            note = f"In {self.where}, the windows are read as {_READ_AS[reading]}"
            example = f": {text!r} is {_example(value, reading)}" * (reading != NUMBERS)
            self.table.notes.append(Caution(f"{note}{example}.", *offers))
        return reading

    def _end_at_midnight(self) -> None:
        """A time cell cannot hold 24:00."""
        if (at_midnight := (self.times[1] == 0) & ~self.table.bad).any():
            self.times[1, at_midnight] = MINUTES_A_DAY
            where = self.table.where(int(at_midnight.argmax()))
            note = f"A window that ends at 00:00, as in {where}, ends at 24:00."
            if any(re.match("(?i)12.*a", cell) for cell in set(self.cells[1, at_midnight])):
                note += " 12 am is midnight; for noon, write 12 pm."
            self.table.notes.append(note)

    def _note_small_hours(self) -> None:
        """Among times of a 12-hour clock, "2-4" is more likely the afternoon."""
        if any(re.match("1[3-9]|2[0-3]|0[0-9]", cell) for cell in set(self.cells.flat)):
            return
        is_open = self._each(lambda cell: bool(re.fullmatch("[1-4]([:.,][0-9]{2})?", cell)), bool)
        if (rows := (is_open & (self.times < _END_OF_NIGHT))[0] & ~self.table.bad).any():
            row = int(rows.argmax())
            self.table.notes.append(
                f"The window of {self.table.where(row)} starts at night, at "
                f"{clock_cell(self.times[0, row])}. If the afternoon is meant, add pm in the file."
            )

    def _note_lone_pm(self) -> None:
        """In two columns, each cell counts as it stands. But "2:00" beside "4:00 PM" is suspect."""
        pairs = list(zip(*self.cells, strict=True))
        suspect = {pair for pair in set(pairs) if clock_times.in_afternoon(*pair)}
        rows = np.array([pair in suspect for pair in pairs]) & (self.times[0] < _NOON)
        if (rows := rows & ~self.table.bad).any():
            row = int(rows.argmax())
            self.table.notes.append(
                f"The window of {self.table.where(row)} starts at "
                f"{clock_cell(self.times[0, row])}, as only its end says pm. If the afternoon is "
                "meant, add pm to its start."
            )

    def _require_order(self, is_clock: bool) -> None:
        start, end = self.times
        night = ", or for the next morning go on counting, as in 26:00" * is_clock
        self.table.fault(
            end < start,
            self.places[1],
            lambda row: (
                f"the window ends at {time_text(end[row], is_clock)}, before it starts at "
                f"{time_text(start[row], is_clock)}; correct one of them{night}"
            ),
        )


def _is_open_all_day(cell: str) -> bool:
    return clock_times.is_any_time(cell) or bool(re.fullmatch("(?i)24 ?(h|hrs|hours)", cell))


def _read_as(values: Floats, reading: str) -> Floats:
    return values if reading == NUMBERS else bare_times.as_minutes(values, reading)


def _example(value: float, reading: str) -> str:
    time = float(_read_as(np.array([value]), reading)[0])
    return f"the number {value:g}" if reading == NUMBERS else time_text(time, is_clock=True)


def _offers(readings: Iterable[str], value: float, text: str) -> list[Remedy]:
    return [
        to(f"read {text[:40]!r} as {_example(value, reading)}", times=reading)
        for reading in readings
        if not np.isnan(_read_as(np.array([value]), reading)[0])
    ]


def _no_time(cell: str) -> str:
    if clock_times.stamp_of(cell):
        return f"{cell[:40]!r} is a date, with no time of day; write a time such as 08:30"
    if clock_times.ends_of(cell) or clock_times.has_several_windows(cell):
        return f"{cell[:40]!r} holds more than one time; write one, such as 08:30"
    return f"{cell[:40]!r} is no time; write one such as 08:30, or a number of at least 0"


def _no_window(cell: str) -> str:
    stamp = clock_times.stamp_of(cell)
    if (stamp and stamp.minutes is None) or re.fullmatch(r"\d\d?[-. ]+[A-Z][a-z]{2}", cell):
        return f"{cell[:40]!r} is a date, such as a spreadsheet makes of 8-12; write 08:00-12:00"
    if clock_times.has_several_windows(cell):
        return (
            f"{cell[:60]!r} holds several windows, but a point can have only one; keep one of "
            "them, or the span of all"
        )
    return f"{cell[:40]!r} is no window; write its start and its end, as in 08:00-12:00"
