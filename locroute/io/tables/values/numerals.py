"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and €12 and 48°51'N.

A column is read twice, with a decimal point and with a decimal comma. The cells that can be read
in only one way then tell which way the others are meant.
"""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from locroute.core import Bools, Floats, InputError
from locroute.core.caching import cached_property
from locroute.core.limits import MAX_MAGNITUDE

MARKS = {".": "point", ",": "comma"}
OTHER = {".": ",", ",": "."}

_BLOCK = 100_000
_PLAIN_BLOCK = 5_000
_SPACES = "[\u00a0\u202f\u2009'’]"
_CURRENCIES = "[€$£¥₹₽₺]|eur|usd|gbp|chf|sek|nok|dkk|pln|czk|zł|kč|kr\\.?|r\\$"
_UNITS = f"{_CURRENCIES}|kg|g|t|lbs?|l|m|km|mi|miles|mins?|h|pcs|stk\\.?|units|pallets"
_UNITS += "|boxes|cases|parcels|tons|tonnes|m³"

# A small m is a metre, unless the column has other such suffixes.
_POWERS = {
    3: "[kK]|[tT]sd\\.?|thousand",
    6: "M|[mM]io\\.?|[mM]illion|mn",
    9: "bn|[mM]rd\\.?|billion",
}
_MULTIPLIED = f"([0-9]) ?(?:{'|'.join(_POWERS.values())})$"


def _pattern(mark: str, grouped: bool = True) -> str:
    group = re.escape(OTHER[mark])
    wholes = ["[0-9]+"]
    if grouped:
        wholes += [f"[1-9][0-9]{{0,2}}(?:{between}[0-9]{{3}})+" for between in (group, " ")]
        wholes += ["[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"] * (mark == ".")  # India's 12,34,567.
    fraction = f"[{mark}][0-9]{'*' if mark == '.' else '+'}"
    return f"^[+-]?(?:(?:{'|'.join(wholes)})(?:{fraction})?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?$"


_NUMBER = re.compile(f"{_pattern('.')}|{_pattern(',')}")
_AROUND = re.compile(f"^(?:{_UNITS}) ?(?=[0-9])|(?<=[0-9]) ?(?:{_UNITS})$", re.IGNORECASE)

_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW+-]?) ?{_PART} ?(?:[°º˚:d ] ?(?:{_PART} ?(?:['′’:m ] ?"
    rf"(?:{_PART} ?(?:[\"″”]|'')?)?)?)?)? ?([NSEW]?)",
    re.ASCII,
)

_DECIMAL = r"[+-]?\d+(?:\.\d+)?"
PAIR = (
    rf"^(?:SRID=\d+; ?)?(?:POINT ?Z? ?)?[(\[]? ?(?P<a>{_DECIMAL})(?:[,;] *| +)(?P<b>{_DECIMAL})"
    rf"(?: {_DECIMAL})? ?[)\]]?$"
)
# With hemispheres, in either order: 48°51'24"N 2°21'08"E, or N48.85 E2.35. `a` is the latitude.
_DIGITS = "[0-9][0-9°º˚'′’\"″”:., ]*"
ANGLE_PAIRS = (
    f"^(?P<a>{_DIGITS}[NS])[,; ]*(?P<b>{_DIGITS}[EW])$",
    f"^(?P<b>{_DIGITS}[EW])[,; ]*(?P<a>{_DIGITS}[NS])$",
    f"^(?P<a>[NS] ?{_DIGITS}?)[,; ]+(?P<b>[EW] ?{_DIGITS})$",
)


def is_number(cell: str) -> bool:
    """Whether the cell could be a number in some column."""
    if len(cell) > 60 or not re.search("[0-9]", cell):
        return False
    bare = _AROUND.sub("", re.sub(_SPACES, " ", cell).replace("−", "-"))
    bare = re.sub(_MULTIPLIED, r"\1", bare)
    return bool(
        _NUMBER.match(bare) or (re.search("[°º˚]|\\d.* ?[NSEW]$", cell) and _ANGLE.fullmatch(cell))
    )


def is_pair(cell: str) -> bool:
    """Whether the cell holds a whole position, as "48.85, 2.35" and "POINT (2 48)" do."""
    marked = cell.count(".") >= 2 or cell[-1:] in (")", "]")
    return (marked and bool(re.match(PAIR, cell[:100], re.IGNORECASE))) or is_angle_pair(cell)


def is_angle_pair(cell: str) -> bool:
    """It needs a degree sign or decimals: "12 N 5 E" could be a street corner."""
    marked = len(cell) < 100 and re.search("[°º˚.]", cell)
    return bool(marked) and any(re.match(pattern, cell) for pattern in ANGLE_PAIRS)


def count_numbers(cells: Sequence[str]) -> int:
    return sum(is_number(cell) or 2 * is_pair(cell) for cell in cells)


def degrees(cell: str, hemispheres: str) -> float:
    """An angle with a degree sign, minutes or a hemisphere, "NS" or "EW"; else NaN.

    >>> degrees("33°30'S", "NS"), degrees("8 15 00", "EW")
    (-33.5, 8.25)
    """
    found = _ANGLE.fullmatch(cell.replace("−", "-").replace("\u00a0", " "))
    if not found or not re.search(r"[°º˚NSEW]|\d[ :]\d\d?([ :.,]|$)", cell):
        return np.nan
    before, *parts, after = found.groups()
    written = [part.replace(",", ".") for part in parts if part]
    values = [float(part) for part in written]
    wrong_side = (before and after) or (before + after) not in f"+-{hemispheres}"
    if wrong_side or max(values[1:], default=0) > 60 or "." in "".join(written[:-1]):
        return np.nan
    size = sum(value / 60**place for place, value in enumerate(values))
    return -size if before + after in ("-", "S", "W") else size


def typed_number(cell: str, axis: str = "") -> float:
    """One number, typed with either decimal mark; NaN for an empty cell.

    >>> typed_number("2,5"), typed_number("1,200.5"), typed_number("1.234")
    (2.5, 1200.5, 1.234)
    """
    if not (cell := cell.strip()):
        return np.nan
    numerals = Numerals(pa.array([cell], pa.large_string()), np.zeros(1, bool), axis)
    point, comma = (float(numerals.readings[mark][0]) for mark in MARKS)
    if numerals.doubtful[0] and "," in cell:
        raise InputError(f"{cell!r} could be {comma:g} or {point:.0f}; type one of those.")
    if np.isnan(point) and np.isnan(comma):
        raise InputError(f"{cell[:40]!r} is not a number; correct it.")
    return comma if np.isnan(point) else point


def matches(cells: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


class Numerals:
    """A column in both readings. `axis` is "lat" or "lon" for degrees, which have no thousands."""

    def __init__(self, cells: pa.Array, exact: Bools, axis: str = "") -> None:
        self.cells, self.axis = cells, axis
        self.suffixed: int | None = None  # The first cell that reads like 1.2M.
        plain = _read_if_plain(cells)
        odd = plain is None and matches(cells, "[^0-9.,eE+-]").any()
        tidy = self._tidied(cells) if odd else cells
        self.readings = {".": _read(tidy, ".", grouped=not axis) if plain is None else plain}
        self.readings[","] = self.readings["."].copy()
        if not exact.all():
            marked = matches(tidy, "[.,]") & ~exact
            self.readings[","][marked] = _read(tidy.filter(marked), ",", grouped=not axis)
        if axis:
            unread = np.flatnonzero(np.isnan(self.readings["."]) & np.isnan(self.readings[","]))
            sides = "NS" if axis == "lat" else "EW"
            angles = [degrees(cell, sides) for cell in cells.take(unread).to_pylist()]
            self.readings["."][unread] = self.readings[","][unread] = angles

    def _tidied(self, cells: pa.Array) -> pa.Array:
        """Plain spaces and minus signs, no unit, and 1.2e6 for 1.2M."""
        cells = pc.replace_substring(pc.replace_substring_regex(cells, _SPACES, " "), "−", "-")
        cells = _without_currency(cells)
        if not self.axis and (suffixed := matches(cells, _MULTIPLIED)).any():
            self.suffixed = int(suffixed.argmax())
            for power, suffixes in (_POWERS | {6: f"{_POWERS[6]}|m"}).items():
                cells = pc.replace_substring_regex(
                    cells, f"([0-9]) ?(?:{suffixes})$", rf"\1e{power}"
                )
        return _without_unit(cells)

    @cached_property
    def votes(self) -> dict[str, int]:
        """How many cells can be read with one decimal mark only."""
        unread = {mark: np.isnan(values) for mark, values in self.readings.items()}
        return {mark: int((unread[OTHER[mark]] & ~unread[mark]).sum()) for mark in MARKS}

    @property
    def evident(self) -> str | None:
        """The decimal mark that most cells insist on."""
        return max(MARKS, key=self.votes.__getitem__) if any(self.votes.values()) else None

    @cached_property
    def doubtful(self) -> Bools:
        """The cells such as 1.234, which is either about one or over a thousand."""
        return abs(self.readings["."] - self.readings[","]) > 0

    def mark(self, witnesses: Collection[str], separator: str, amount: bool) -> str | None:
        """The column's decimal mark, or None if the file leaves it open.

        `witnesses` are the marks evident in the other columns. An `amount` is no coordinate.
        """
        if not self.doubtful.any():
            return self.evident or "."
        doubtful = self.cells.filter(self.doubtful)
        used = {mark for mark in MARKS if matches(doubtful, f"[{mark}]").any()}
        if mark := self.evident:
            # One mistyped 1,5 must not turn a column of 12.345 into thousands.
            grouping = matches(self.cells, "[.,].*[.,]").any() or set(witnesses) == {mark}
            grouping |= mark == "." and separator == ","  # A quoted "1,200" is no slip.
            return mark if used == {mark} or grouping else None
        if len(witnesses) == 1:
            (mark,) = witnesses
        elif separator in (",", " ") and (used == {"."} or (amount and separator == ",")):
            mark = "."
        elif used == {"."} and not amount and separator != ";":
            return "."
        else:
            return None
        # No program writes the decimals 850 and 12.500 in one column, but thousands look so.
        padded = matches(doubtful, "0$").any() and matches(self.cells, "^[1-9][0-9]{0,2}$").any()
        return None if len(used) > 1 or (used == {mark} and padded) else mark


def _usual(cells: pa.Array, units: str) -> str | None:
    """The pattern of the unit that most of the numbers have, if there is one."""
    sample = [cell for cell in cells[:1000].to_pylist() if cell and re.search("[1-9]", cell[:60])]
    before = "[0-9]" + "|[0-9] ?[km]" * (units == _CURRENCIES)  # As in 1.2M €.
    around = re.compile(f"^({units}) ?[0-9]|(?:{before}) ?({units})$", re.IGNORECASE)
    found = [(at[1] or at[2]).lower() for cell in sample if (at := around.search(cell[:60]))]
    if len(found) * 2 <= len(sample):
        return None
    unit = re.escape(max(sorted(set(found)), key=found.count))
    return f"(?i)^{unit} ?|({before}) ?{unit}$"


def _without_currency(cells: pa.Array) -> pa.Array:
    """A price with no sign among prices with one is still a price."""
    sign = _usual(cells, _CURRENCIES)
    return pc.replace_substring_regex(cells, sign, r"\1") if sign else cells


def _without_unit(cells: pa.Array) -> pa.Array:
    """Among kilometres, a bare 850 may be metres. So any number but 0 needs the unit."""
    if not (unit := _usual(cells, _UNITS)):
        return cells
    agrees = matches(cells, unit) | ~matches(cells, "[1-9]")
    return pc.if_else(agrees, pc.replace_substring_regex(cells, unit, r"\1"), "?")


def _read_if_plain(cells: pa.Array) -> Floats | None:
    """The quick way, for a column in which every number is written as programs write them."""
    values = np.empty(len(cells))
    for first in range(0, len(cells), _PLAIN_BLOCK):  # Each cell that fails is slow.
        try:
            block = cells[first : first + _PLAIN_BLOCK].cast(pa.float64())
        except pa.ArrowInvalid:
            return None
        values[first : first + _PLAIN_BLOCK] = block.to_numpy(zero_copy_only=False)
    return values if (abs(values) <= MAX_MAGNITUDE).all() else None


def _read(cells: pa.Array, mark: str, grouped: bool) -> Floats:
    values = np.empty(len(cells))
    for first in range(0, len(cells), _BLOCK):  # Each step copies, and a matrix has many cells.
        block = cells[first : first + _BLOCK]
        plain = pc.if_else(matches(block, _pattern(mark, grouped)), block, None)
        for old, new in (" ", ""), (OTHER[mark], ""), (",", "."):
            plain = pc.replace_substring(plain, old, new)
        values[first : first + _BLOCK] = plain.cast(pa.float64()).to_numpy(zero_copy_only=False)
    values[abs(values) > MAX_MAGNITUDE] = np.nan
    return values
