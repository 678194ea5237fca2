"""Where in a sheet the table stands, and what kind of table it is."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile, zip_longest
from typing import NamedTuple

from locroute.core import InputError
from locroute.io.options import Options
from locroute.io.remedies import Refusal
from locroute.io.tables.containers.sheets import Row
from locroute.io.tables.layouts.squares import (
    holds_square,
    is_nothing,
    is_square,
    is_square_beside_labels,
    labels_are_distances,
)
from locroute.io.tables.values import vocabulary
from locroute.io.tables.values.day_headers import point_ranks
from locroute.io.tables.values.durations import is_time
from locroute.io.tables.values.numerals import count_numbers, is_number

NO_ADDRESSES = "Addresses are not looked up, so add the columns lat and lon."


@dataclass(frozen=True)
class Layout:
    kind: str | None  # One of TABLE_FORMATS, or None if the headers do not tell.
    header: Row | None  # Its cells stand above their columns.
    body: list[Row]  # The first rows of data.
    above: list[Row]  # A title, or whatever else comes before the table.


class _Flaws(NamedTuple):
    """What a reading has to explain away, the gravest first."""

    ignores_square: bool
    discards_header: bool
    takes_distances_for_labels: bool
    kind_unknown: bool


def find_layout(head: list[Row], options: Options) -> Layout:
    """Of all whole readings of the first rows, the first with the slightest flaws."""
    if not head:
        raise InputError("The file is empty.")
    head = [row for row in head if not is_rule(row)] or head
    readings = list(_readings(head, options))
    if not readings:
        addresses = any(map(vocabulary.is_address, head[0].cells[:300]))
        raise InputError(
            f"This is no table of points: no row holds two numbers. It begins with "
            f"{' '.join(head[0].cells)[:40]!r}. "
            + (NO_ADDRESSES if addresses else "Give each point a row with x and y, or lat and lon.")
        )
    layout = min(readings, key=lambda reading: _flaws(reading, options))
    if not layout.body:
        raise InputError("There are no points: the table has a header but no rows.")
    if not (layout.kind or options.format or options.columns):
        _require_labels_for_times(layout)
    if not layout.header and layout.above and not options.columns:
        layout = _with_lost_header(layout)
    if layout.header and layout.above and layout.kind != "matrix":
        layout = _with_upper_header(layout, layout.header, layout.above[-1])
    if layout.header and layout.kind == "points" and len(layout.body) > 1:
        layout = _with_ends_below(layout, layout.header, layout.body[0])
    return replace(layout, kind=options.format or layout.kind)


def _readings(head: list[Row], options: Options) -> Iterator[Layout]:
    def under(kind: str | None, place: int) -> Layout:
        body = head[place + 1 :]
        return Layout(kind, aligned(head[place], body) if body else None, body, head[:place])

    kind, place = _known_header(head, options)
    if place is not None:
        yield under(kind, place)
        if _holds_square(under(kind, place)):
            yield under("matrix", place)
        if kind == "points":
            return
    if (place := _matrix_header(head)) is not None:
        yield under("matrix", place)
    if (first := _first_data(head)) is None:
        return
    if is_square(head[first + 1 :]) and len(head[first].cells) == _width(head[first + 1 :]):
        yield under("matrix", first)  # Labels above a matrix may be numbers.
    headers = [first] * _numbers_as_header(head[first:])
    if first and (
        _could_head(*head[first - 1 : first + 1]) or _holds_square(under(None, first - 1))
    ):
        headers.append(first - 1)
    for place in headers:
        layout = under(None, place)
        square = is_square(layout.body) or _holds_square(layout)
        yield replace(layout, kind="matrix" if square else None)
    if not headers:
        start = first + _is_numbering(head[first:])
        yield Layout(None, None, head[start:], head[:start])
    # The first rows of a triangle have too few numbers to look like data.
    for start in range(max(0, first - 2), first + 1 + _is_numbering(head[first:])):
        body = head[start:]
        if is_square(body) and start and len(head[start - 1].cells) == _width(body):
            yield under("matrix", start - 1)
        elif is_square(body) or is_square_beside_labels(body) or labels_are_distances(body):
            yield Layout("matrix", None, body, head[:start])


def _width(rows: list[Row]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def _holds_square(layout: Layout) -> bool:
    return bool(layout.header and holds_square(layout.header, layout.body))


def _flaws(layout: Layout, options: Options) -> _Flaws:
    rows = [layout.header, *layout.body] if layout.header else []
    width = _width(rows or layout.body)
    return _Flaws(
        ignores_square=layout.kind != "matrix" and not options.distance and _holds_square(layout),
        discards_header=layout.kind != "points"
        and (not rows or _numbers(rows[0]) > 0)
        and any(
            sum(map(bool, row.cells)) == width and not _numbers(row) for row in layout.above[-1:]
        ),
        takes_distances_for_labels=len(rows) > 1 and labels_are_distances(rows),
        kind_unknown=layout.kind is None,
    )


def _require_labels_for_times(layout: Layout) -> None:
    """Times are no numbers, so a first row of them would pass for a header."""
    if not layout.header or any(_numbers(row) >= 2 for row in layout.body):
        return
    if is_time(cell := layout.header.cells[-1]) and is_time(layout.body[0].cells[-1]):
        raise Refusal(
            f"Row {layout.header.number} holds the time {cell!r}, but no header stands above it; "
            "head a list with from, to and time, or label a matrix's rows and columns."
        )


def _with_lost_header(layout: Layout) -> Layout:
    """A row of known headers is no title, even if it has another separator than the rows."""
    last = layout.above[-1]
    cells = [cell for cell in re.split(r"[,;|\s]+", " ".join(last.cells)[:2000]) if cell != "#"]
    kind, known = vocabulary.kind_of(cells), vocabulary.count_known(cells)
    if layout.kind or known < 2 or known * 3 < len(cells) * 2:
        return layout
    width = Counter(len(row.cells) for row in layout.body).most_common(1)[0][0]
    if len(cells) == width:
        return Layout(kind, Row(last.number, cells), layout.body, layout.above[:-1])
    if kind is None and not any(map(vocabulary.is_address, cells)):
        return layout
    raise InputError(
        f"Row {last.number} looks like a header of {len(cells)} columns, but the rows below have "
        f"{width}; give each column a header. {NO_ADDRESSES * (kind is None)}".strip()
    )


def _with_upper_header(layout: Layout, lower: Row, upper: Row) -> Layout:
    """A header of two rows: cells that are merged down have their text in the upper one."""
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    merged_down = [above for above, below in pairs if above and not below]
    is_header = upper.number + 1 == lower.number and sum(map(bool, upper.cells)) > 1
    if not (is_header and vocabulary.count_known(merged_down)) or _numbers(upper):
        return layout
    if len(upper.cells) > max(len(lower.cells), _width(layout.body)):
        return layout
    cells = [
        below if vocabulary.ranks(below) else f"{above} {below}".strip() for above, below in pairs
    ]
    return replace(layout, header=Row(lower.number, cells), above=layout.above[:-1])


def _with_ends_below(layout: Layout, upper: Row, lower: Row) -> Layout:
    """A header of two rows, in which only "From" and "To" stand below a merged "Time window"."""
    places = [place for place, cell in enumerate(lower.cells) if cell]
    if len(places) != 2 or places[0] + 1 != places[1] or len(upper.cells) <= places[0]:
        return layout
    ends = [f"{upper.cells[places[0]]} {lower.cells[place]}" for place in places]
    if "window_start" not in point_ranks(ends[0]) or "window_end" not in point_ranks(ends[1]):
        return layout
    cells = [*upper.cells[: places[0]], *ends, *upper.cells[places[1] + 1 :]]
    return replace(layout, header=Row(upper.number, cells), body=layout.body[1:])


def _numbers_as_header(rows: list[Row]) -> bool:
    """Sites may be numbered, as in ",1,2,3" above rows that begin with their labels."""
    corner, *cells = rows[0].cells
    whole = [cell for cell in cells if cell.isdigit()]
    if len(rows) < 3 or len(set(whole)) < max(2, len(cells) - 1) or _is_numbering(rows):
        return False
    labels = [row.cells[0] for row in rows[1:]]
    counting = whole == [str(place + 1) for place in range(len(whole))]
    if not corner:
        return all(labels) and (counting or len(whole) > 3 or len(set(map(len, whole))) == 1)
    return counting and vocabulary.is_corner(corner) and vocabulary.role_named(corner) != "site"


def is_rule(row: Row) -> bool:
    """The line that Markdown and databases draw under a header."""
    return bool(re.fullmatch(r"[-=:+]*---[-=:+]*", "".join(row.cells)[:300])) and not any(
        cell == "-" for cell in row.cells
    )


def _numbers(row: Row) -> int:
    return count_numbers(row.cells[:300])


def _known_header(head: list[Row], options: Options) -> tuple[str | None, int | None]:
    """The last row that reads like a header before the numbers begin; a title can look like one."""
    given = {str(header).strip().casefold() for header in options.columns.values() if header}
    given = {header for header in given if not is_number(header)}
    kind, found = None, None
    for place, row in enumerate(head):
        seen = vocabulary.kind_of(row.cells)
        if len(given) > 1 and given <= {cell.casefold() for cell in row.cells}:
            seen = "edges" if {"from", "to"} & set(options.columns) else seen or "points"
        if seen == "points" or (seen and found is None):
            kind, found = seen, place
        elif found is not None and _numbers(row) >= (2 if kind == "points" else 1):
            break
    if found is None:
        found = _header_without_positions(head) if options.needs_no_positions else None
        return None if found is None else "points", found
    # Rows of data above it: this header belongs to a second table.
    width = len(head[found].cells)
    earlier = [row for row in head[:found] if len(row.cells) == width and _numbers(row) >= 2]
    return (None, None) if len(earlier) > 1 else (kind, found)


def _header_without_positions(head: list[Row]) -> int | None:
    """Points whose distances come from elsewhere need no numbers at all."""
    for place, row in enumerate(head):
        if _numbers(row):
            break
        roles = {role for cell in row.cells[:300] for role in vocabulary.ranks(cell)}
        if roles & {"id", "name", "demand"} and len(row.cells) >= min(2, _width(head)):
            return place
        if len(row.cells) == _width(head) and any(map(vocabulary.is_address, row.cells[:300])):
            return place
    return None


def _matrix_header(head: list[Row]) -> int | None:
    """The row whose labels are those that begin the rows below it."""
    for place, row in enumerate(head[: min(30, len(head) - 2)]):
        below = head[place + 1 :]
        left = _margin(below[0])
        firsts = [other.cells[left].casefold() for other in below if left < len(other.cells)]
        labels = [cell.casefold() for cell in row.cells[left:]]
        if labels[:1] != firsts[:1] or len(row.cells) + 1 < max(len(r.cells) for r in below):
            if not labels or is_number(labels[0]):
                continue
            labels = labels[1:]
        elif is_number(labels[0]) and len(row.cells) + 1 != len(below[0].cells):
            continue
        # pandas numbers rows and columns alike, whatever they hold.
        if labels[:1] == ["0"] and len(labels) < len(below):
            continue
        matched = len(set(firsts) & set(labels))
        linked = (
            len(row.cells) == len(below[0].cells) == 3 and _numbers(row) == 1
        )  # As in "A,B,50".
        if matched >= max(2, 0.6 * len(below)) and not linked:
            return place
    return None


def _margin(row: Row) -> int:
    return len(list(takewhile(lambda cell: not cell, row.cells)))


def _first_data(head: list[Row]) -> int | None:
    width = Counter(len(row.cells) for row in head[len(head) // 2 :]).most_common(1)[0][0]
    for place, row in enumerate(head):
        if _numbers(row) >= 2 or (_numbers(row) and len(row.cells) == width > 1):
            return place
        if place and len(row.cells) == width > 2 and all(map(is_nothing, row.cells[1:])):
            return place
    return None if width == 1 or len(head) == 1 or not _could_head(*head[:2]) else 1


def _could_head(row: Row, first: Row) -> bool:
    filled, needed = (sum(map(bool, each.cells)) for each in (row, first))
    wide = filled >= max(2, needed - 1) or filled == needed
    wide |= filled == needed - 1 > 0 and not row.cells[0]  # Above the index column of pandas.
    return wide and not _numbers(row)


def _is_numbering(rows: list[Row]) -> bool:
    """Whether the first row is the 0, 1, … with which pandas heads columns that have no names."""
    cells = rows[0].cells[not rows[0].cells[0] :]
    if len(rows) < 2 or cells != [str(place) for place in range(len(cells))] or is_square(rows):
        return False
    indexed = not rows[0].cells[0] and rows[1].cells[0] in ("0", "1")
    return indexed or (len(rows) > 3 and not any(row.cells[0].isdigit() for row in rows[1:]))


def aligned(header: Row, body: list[Row]) -> Row:
    """Drop numpy's "#", and make room for the row names to which R gives no header."""
    cells = header.cells
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    if cells[0] == "#" and len(cells) == width + 1:
        return Row(header.number, cells[1:])
    firsts = [row.cells[0] for row in body]
    counted = any(firsts == [str(i + start) for i in range(len(body))] for start in (0, 1))
    if not counted or len(body) < 2 or len(cells) + 1 != width or not cells[0]:
        return header
    # Under "id", the count may be the id itself, and the last column the one with no header.
    misplaced = any(
        vocabulary.ranks(name).keys() & {"x", "y", "lat", "lon"} and not is_number(cell)
        for name, cell in zip(cells, body[0].cells, strict=False)
    )
    may_be_id = vocabulary.ranks(cells[0]).keys() & {"id", "name"}
    shifted = misplaced or not may_be_id or not is_number("".join(body[0].cells[1:2]))
    return Row(header.number, ["", *cells]) if shifted else header
