"""What a table with no positions is told, if nobody has said where to find them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from locroute.core import InputError
from locroute.core.columns import COLUMNS
from locroute.core.limits import MAX_POINTS
from locroute.io.options import Options
from locroute.io.places import columns
from locroute.io.places.locations import AXES, has_positions
from locroute.io.places.placing import NO_HEADER
from locroute.io.remedies import FILE, HEADER, Refusal, Remedy, remedies_of, to
from locroute.io.tables.columns.cells import Table
from locroute.io.tables.columns.choosing import Choice
from locroute.io.tables.containers.delimited import unwrapped
from locroute.io.tables.containers.sheets import Book, Sheet
from locroute.io.tables.layouts.layouts import NO_ADDRESSES, find_layout
from locroute.io.tables.values import vocabulary

_OWN_TABLE = to("take the positions from a table of your own", locations=FILE)
# How the readers' refusals begin when they find no positions.
_NO_POSITIONS = ("No column was found for x and y", "This is no table of points")


@contextmanager
def offering_places(
    sheet: Sheet,
    options: Options,
    seen: Callable[[Choice], None],
    book: Book | None = None,
    read: str = "",
) -> Iterator[None]:
    """Tell a table with no positions how to find them. It is the sheet `read` of any `book`.

    `seen` is given the cells of such a table, before it is refused.
    """
    try:
        yield
    except InputError as refusal:
        if not str(refusal).startswith(_NO_POSITIONS):
            raise
        if options.finds_positions:
            raise InputError(NO_HEADER) from None
        if (choice := _under_its_header(sheet)) is None:
            raise
        seen(choice)
        raise _with_offers(refusal, choice, sheet_offers(book, read) if book else []) from None


def _under_its_header(sheet: Sheet) -> Choice | None:
    sheet = columns.as_list_of_towns(sheet) or unwrapped(sheet)
    try:
        layout = find_layout(sheet.head, Options(places=True, format="points"))
        table = Table(sheet, layout, Options(), MAX_POINTS)
    except InputError:
        return None
    return Choice(table, tuple(COLUMNS)) if table.named else None


def _with_offers(refusal: InputError, choice: Choice, sheets: list[Remedy]) -> Refusal:
    headers = choice.table.headers
    towns = columns.headed("city", headers)
    if not towns:
        by_column = to("look up a column of towns", places=True, columns={"city": HEADER})
        has_names = any("name" in vocabulary.ranks(header) for header in headers[:300])
        ways = [_OWN_TABLE, by_column] if has_names else [_OWN_TABLE]
        return Refusal(str(refusal), *sheets, *remedies_of(refusal), *ways)
    others = (header for place, header in enumerate(headers[:300]) if place not in towns)
    cause = f"The table has no positions, but its column {headers[towns[0]]!r} may name towns."
    if any(map(vocabulary.is_address, others)):
        cause += f" {NO_ADDRESSES}"
    look_up = to("look the towns up", places=True)
    return Refusal(cause, *sheets, look_up, _OWN_TABLE, *remedies_of(refusal))


def sheet_offers(book: Book, read: str) -> list[Remedy]:
    """Each sheet with no positions, joined to a sheet that has some and shares a header with it.

    One of the two is the sheet that was `read`.
    """
    placed = [name for name in book.names if has_positions(book.sheet(name))]
    offers = [
        to(
            f"read {orders!r} with the positions of {places!r}",
            sheet=orders,
            locations_sheet=places,
        )
        for orders in book.names
        for places in placed
        if orders not in placed and read in (orders, places)
        if _share_a_header(book.sheet(orders), book.sheet(places))
    ]
    return offers[:2]


def _share_a_header(orders: Sheet, places: Sheet) -> bool:
    try:
        layout = find_layout(orders.head, Options(places=True))
    except InputError:
        return False
    if layout.kind != "points" or not layout.header:
        return False
    if vocabulary.is_of_vehicles(layout.header.cells[0]):
        return False
    theirs = next(row.cells for row in places.head if vocabulary.kind_of(row.cells) == "points")
    keys = [header for header in theirs if vocabulary.ranks(header).keys().isdisjoint(AXES)]
    return columns.share_a_header(layout.header.cells, keys)
