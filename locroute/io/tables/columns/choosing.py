"""Which column plays which role."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from locroute.core import Bools, Ints
from locroute.core.checks import one_of
from locroute.core.columns import GLOBE, OF_PLANS, PLANE, columns_of_kind
from locroute.core.text import abridged, either, listed
from locroute.core.validation import SITE_STATUSES
from locroute.io.remedies import Caution, Refusal, to, to_choose
from locroute.io.tables.columns.cells import Table
from locroute.io.tables.values import durations, vocabulary
from locroute.io.tables.values.numerals import Numerals, is_number, matches
from locroute.io.tables.values.units import Heading

# Taking the wrong one of two equally likely columns would change the answer.
_PLAIN_AMOUNT = "^[.,]?[0-9][0-9.,'’ \u00a0\u202f\u2009]*([eE][-+]?[0-9]+)?$"
_DECISIVE = (*PLANE, *GLOBE, *columns_of_kind("amount", "role"), *vocabulary.EDGE_COLUMNS)
_LISTED = 12


class Choice:
    """`taken` maps roles to places. It fills step by step, so it is of use after a refusal too."""

    def __init__(self, table: Table, roles: Sequence[str], side: str | None = None) -> None:
        self.table, self.roles = table, roles
        self.side = side  # In one of two tables: "client" or "site", the role of its rows.
        self.kept: Ints = np.arange(len(table))  # The row of each point.
        self.given = table.options.columns.keys()
        self.taken: dict[str, int] = {}
        self.sites: Choice | None = None  # The table of a client-by-site table's sites.

    def start(self) -> None:
        """Take the columns that the caller chose."""
        for role, name in self.table.options.columns.items():
            one_of("column role", role, self.roles)
            if name:
                self.taken[role] = self._place(role, str(name))

    @property
    def headers(self) -> dict[str, str]:
        """The header taken for each role, in the usual order."""
        taken = self.taken
        return {role: self.table.headers[taken[role]] for role in self.roles if role in taken}

    @property
    def headings(self) -> dict[str, Heading]:
        """The `headers`, each with the first cell that holds a number other than 0."""
        headings = {}
        for role, header in self.headers.items():
            cells = self.table.sample(self.taken[role])
            numbers = (cell for cell in cells if is_number(cell) and cell.strip("0.,"))
            headings[role] = Heading(header, next(numbers, ""))
        return headings

    def _place(self, role: str, name: str) -> int:
        headers = self.table.headers
        places = {str(place + 1): place for place in range(len(headers))}
        places |= {header.casefold(): place for place, header in enumerate(headers)}
        places |= {header: place for place, header in enumerate(headers)}
        name = " ".join(name.split())
        if (place := places.get(name, places.get(name.casefold()))) is None:
            raise Refusal(
                f"There is no column {name!r} for {role}; {self.listing()}.",
                to_choose("take one of those", [role]),
            )
        return place

    def listing(self) -> str:
        return f"the columns are {quoted(self.table.headers)}"

    def candidates(self, role: str, among: Iterable[int] | None = None) -> list[int]:
        """The columns whose headers suit the role best."""
        if role in self.given:
            return [self.taken[role]] if role in self.taken else []
        named = self.table.named
        ranks_of = vocabulary.site_ranks if self.side == "site" else vocabulary.ranks
        ranks = {
            place: rank
            for place in (range(len(named)) if among is None else among)
            if (rank := ranks_of(named[place]).get(role)) is not None
            and place not in self.taken.values()
            and self._suits(role, place, rank)
        }
        return [place for place, rank in ranks.items() if rank == min(ranks.values())]

    def _suits(self, role: str, place: int, rank: float) -> bool:
        """A vague header, such as "type" or "code", counts only if the cells agree."""
        table = self.table
        if role in columns_of_kind("text") and table.empty(place).all():
            return False
        may_be_empty = role in (*PLANE, *GLOBE) and table.options.needs_no_positions
        if may_be_empty and table.empty(place).all():
            note = "The columns for the positions are empty, so they are left aside."
            table.notes += [note] * (note not in table.notes)
            return False
        if role in OF_PLANS:
            return self._holds_amounts(role, place, rank)
        if role == "current_order":
            return "current_trip" in self.taken
        if role == "site_status":
            return self._holds_statuses(place)
        if rank <= 1:
            return True
        if role == "role":
            texts = table.counts(place).keys() - {""}
            found = {vocabulary.role_named(text) for text in list(texts)[:1000]}
            return None not in found and len(found) > 1
        if role == "id":
            return len(set(table.texts(place)) - {""}) == len(table)
        if role in ("demand", "opening_cost", "length") and rank not in (2, 3):
            return table.mostly(is_number, place)
        return True

    def _holds_statuses(self, place: int) -> bool:
        """Under our own header, an odd cell among statuses is a slip, and its row a bad one."""
        table = self.table
        header = table.headers[place]
        texts = table.counts(place).keys() - {""}
        odd = sorted(text for text in texts if not vocabulary.status_named(text))
        if not odd or (header == "site_status" and len(odd) < len(texts)):
            return True
        note = (
            f"The column {header!r} is left aside, as it holds {quoted(odd)}. To say which sites "
            f"may open, write {either(SITE_STATUSES)}."
        )
        if note not in table.notes:
            table.notes.append(note)
        return False

    def _holds_amounts(self, role: str, place: int, rank: float) -> bool:
        """Only one problem reads these columns, so odd cells leave one aside and refuse nothing."""
        table = self.table
        if rank > 1 and self.side != "site" and "role" not in self.taken:
            return False  # Among customers, "capacity" may be a vehicle's or a shop's.
        filled, cells = ~table.empty(place), table.column(place).cells
        for axis in self.taken.keys() & {PLANE[0], GLOBE[0]}:  # A row of units is no point at all.
            filled &= matches(table.column(self.taken[axis]).cells, "[0-9]")
        odd = filled & ~matches(cells, _PLAIN_AMOUNT)
        if odd.any():
            note = self._left_aside(role, place, filled, int(odd.argmax()))
            table.notes += [note] * (note not in table.notes)
        return bool(filled.any() and not odd.any())

    def _left_aside(self, role: str, place: int, filled: Bools, odd_row: int) -> str:
        table, header = self.table, self.table.headers[place]
        note = f"The column {header!r} is not taken as {role}, as {table.where(odd_row)} holds"
        cell, column = table.cell(odd_row, place), table.column(place)
        if role == "service_time" and (complaint := durations.why_unread(cell)):
            # Only the user knows whether the other times of the plan are in minutes.
            minutes = durations.in_minutes(column.cells, header)
            if minutes is None or np.isnan(minutes[filled]).any():
                return f"{note} no plain number: {complaint}."
            take = to("take its times as minutes", columns={role: header})
            return Caution(f"{note} the time {cell!r}.", take)
        note += " no plain number of at least 0."
        if any((each[filled] >= 0).all() for each in Numerals(*column).readings.values()):
            return Caution(note, to("take its numbers without their unit", columns={role: header}))
        return note

    def unused_numbers(self) -> list[int]:
        return self._unused(is_number)

    def unused_times(self) -> list[int]:
        return self._unused(durations.is_time)

    def _unused(self, test: Callable[[str], bool]) -> list[int]:
        table = self.table
        free = (p for p in range(min(table.width, 300)) if p not in self.taken.values())
        return [place for place in free if table.mostly(test, place)]

    def guess(self, roles: Iterable[str], among: Sequence[int] | None = None) -> None:
        for role in roles:
            self.take_the_one(role, self.candidates(role, among), role in _DECISIVE)

    def take_the_one(self, role: str, places: Sequence[int], is_decisive: bool = True) -> None:
        """Of several columns that suit a decisive role equally well, the user must choose."""
        if len(places) > 1 and is_decisive:
            headers = [self.table.headers[place] for place in places]
            raise Refusal(
                rivals(headers, role),
                *(to(f"take {header!r}", columns={role: header}) for header in headers[:4]),
            )
        if places:
            self.taken[role] = places[0]

    def require(self, *roles: str) -> None:
        if missing := [role for role in roles if role not in self.taken]:
            raise Refusal(
                f"No column was found for {' and '.join(missing)}; {self.listing()}.",
                to_choose("say which is which", missing),
            )

    def summary(self) -> list[str]:
        """Notes on what was taken and what was left. A table with our own headers needs none."""
        table, taken = self.table, self.taken
        used = {*taken.values(), *(table.halves[p][0] for p in taken.values() if p in table.halves)}
        left = [p for p in range(min(table.width, 300)) if p not in used and table.sample(p)]
        unused = quoted([table.headers[place] for place in left])
        if not left and all(role == header for role, header in self.headers.items()):
            return []
        pairs = (f"{role} = {header!r}" for role, header in self.headers.items())
        return [f"Columns taken: {', '.join(pairs)}.{f' Not used: {unused}.' * bool(left)}"]


def quoted(names: Sequence[str]) -> str:
    return abridged([repr(name[:40]) for name in names], _LISTED)


def rivals(headers: Sequence[str], role: str) -> str:
    named = listed([repr(header[:40]) for header in headers], _LISTED)
    return f"The columns {named} could each be the {role}."


def counts_rows(table: Table, place: int) -> bool:
    """Whether a column reads 0, 1, 2, … or 1, 2, 3, …, or keeps leading zeros as only ids do."""
    sample = table.sample(place)
    counts = ([str(row + start) for row in range(len(sample))] for start in (0, 1))
    return (len(sample) > 1 and sample in counts) or any(re.fullmatch(r"0\d+", c) for c in sample)
