"""Rows of cells, wherever they come from: delimited text, a workbook or JSON."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from locroute.core import Bools, InputError
from locroute.core.caching import cached_property

_CONTROLS = "".join(map(chr, [*range(1, 32), 127]))
PADDING = f" {_CONTROLS}\u00a0\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"

HEAD_ROWS = 100

_TEXT = pa.large_string()
_LARGEST_WHOLE = 1e16


class Row(NamedTuple):
    number: int  # As a spreadsheet shows it.
    cells: list[str]  # Trimmed, and with no empty ones at the end.


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[list[Any]]]
    separator: str = ""  # " " for any white space; "" if the cells never were text.
    first_number: int = 1
    noun: str = "row"
    faults: Mapping[int, str] = field(default_factory=dict)  # Known already, by row number.
    crs: int | None = None  # The EPSG code of its positions, if the file names one.
    in_workbook: bool = False
    hidden_rows: Sequence[int] = ()  # By their numbers.

    def part(self, first: int, end: int | None) -> "Sheet":
        """The rows with these numbers, up to but without `end`."""
        start, stop = first - self.first_number, end and end - self.first_number
        return replace(self, rows=lambda: islice(self.rows(), start, stop), first_number=first)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that are not empty, from which the layout is judged."""
        numbered = enumerate(self.rows(), self.first_number)
        rows = (Row(number, _trimmed(cells)) for number, cells in numbered if cells)
        return list(islice((row for row in rows if row.cells), HEAD_ROWS))


@dataclass(frozen=True)
class Book:
    """Tables with names: a workbook's sheets, the lists in JSON, or tables one below another."""

    names: Sequence[str]
    sheet: Callable[[str], Sheet]
    hidden: Sequence[str] = ()
    noun: str = "sheet"

    @classmethod
    def of(cls, sheets: Mapping[str, Sheet], noun: str) -> "Book":
        return cls(names=list(sheets), sheet=sheets.__getitem__, noun=noun)

    def name_of(self, wanted: str) -> str:
        """The table with this name, in any case, or else with this number from 1."""
        names = {str(number): name for number, name in enumerate(self.names, 1)}
        names |= {name.strip().casefold(): name for name in (*self.hidden, *self.names)}
        if (key := str(wanted).strip().casefold()) not in names:
            listed = ", ".join(map(repr, self.names))
            raise InputError(f"The file has no {self.noun} {wanted!r}; it has {listed}.")
        return names[key]


def _trimmed(values: list[Any]) -> list[str]:
    cells = [text_of(value).strip(PADDING) for value in values]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def text_of(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return f"{value:.0f}"
    return "" if value is None else str(value)


def cells_of(values: list[Any], all_text: bool) -> tuple[pa.Array, Bools]:
    """Many values as trimmed text, and which of them the file stores as numbers."""
    if all_text:
        return pc.utf8_trim(pa.array(values, _TEXT), PADDING), np.zeros(len(values), bool)
    mixed, kinds = (np.fromiter(each, object, len(values)) for each in (values, map(type, values)))
    exact = np.equal(kinds, np.array(float))
    counts = np.equal(kinds, np.array(int))
    others = ~exact & ~counts & np.not_equal(kinds, np.array(str))
    mixed[counts] = list(map(str, mixed[counts]))
    mixed[others] = [text_of(value) for value in mixed[others]]
    numbers = mixed[exact].astype(float)
    whole = (numbers == numbers.round()) & (abs(numbers) < _LARGEST_WHOLE)
    spelled = pc.if_else(
        whole,
        pa.array(np.where(whole, numbers, 0).astype(np.int64)).cast(_TEXT),
        pa.array(numbers).cast(_TEXT),
    )
    mixed[exact] = ""
    cells = pc.replace_with_mask(pa.array(mixed, _TEXT), pa.array(exact), spelled)
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.utf8_normalize(cells, "NFC")  # macOS may write an accent apart from its letter.
    return pc.utf8_trim(cells, PADDING), exact
