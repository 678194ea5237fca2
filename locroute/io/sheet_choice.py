"""Which sheets of a file are read, and what the notes say of the others."""

from dataclasses import replace
from typing import NamedTuple

from locroute.core import InputError
from locroute.io.files import Content, fetched, opened
from locroute.io.options import OF_SITES, Options, concerning
from locroute.io.places.locations import has_positions
from locroute.io.places.offers import sheet_offers
from locroute.io.remedies import Caution, Remedy, to
from locroute.io.tables.columns.choosing import quoted
from locroute.io.tables.containers.sheets import Book, Sheet
from locroute.io.tables.points import pairing

_OFFERED = 2  # Sheets of each kind.


class Sheets(NamedTuple):
    """By their names."""

    first: str
    sites: str | None
    fleet: str | None
    notes: list[str]
    unread_limits: list[str]


def choose_sheets(content: Content, book: Book, options: Options) -> Sheets:
    """`book` is that of the `content`, less any sheet of locations."""
    assert content.book
    asked = replace(options, columns=content.options.columns)
    if book is not content.book and options.sheet is not None:  # Its number counts all sheets.
        asked = replace(asked, sheet=content.book.name_of(options.sheet))
    pair = pairing.choose_tables(book, asked)

    read = [pair.first, pair.sites, pair.fleet]
    if options.has_matrix:
        read += pair.matrices
    left = [name for name in book.names if name not in read]
    fleets = [] if pair.fleet or options.has_fleet else pair.fleets
    offers = _offers(pair, fleets, options)
    if left and not options.finds_positions and has_positions(book.sheet(pair.first)):
        offers += sheet_offers(replace(book, names=[pair.first, *left]), pair.first)

    notes: list[str] = []
    if pair.sites or (left and (options.sheet is None or offers)):
        note = f"Read from the {book.noun} {pair.first!r}"
        if pair.sites:
            note += f", with the sites of {pair.sites!r}"
        if left:
            note += f", not from {quoted(left)}"
        notes.append(Caution(f"{note}.", *offers))
    unread_limits = [f"the vehicles of {quoted(fleets)}"] if fleets else []
    return Sheets(pair.first, pair.sites, pair.fleet, notes, unread_limits)


def _offers(pair: pairing.Pair, unread_fleets: list[str], options: Options) -> list[Remedy]:
    """Other ways to take the sites, the fleet and the distances."""
    offers = []
    if pair.sites and options.sites_sheet is None:
        offers.append(to(f"read {pair.first!r} alone", sheet=pair.first))
    if not pair.sites and options.sites is None:
        for first, sites in pair.others[:_OFFERED]:
            purpose = f"take {sites!r} as the sites of {first!r}"
            offers.append(to(purpose, sheet=first, sites_sheet=sites))
    for name in unread_fleets[:_OFFERED]:
        offers.append(to(f"take the fleet of {name!r}", fleet_sheet=name))
    if not options.has_matrix:
        for name in pair.matrices[:_OFFERED]:
            offers.append(to(f"take the distances of {name!r}", matrix_sheet=name))
    return offers


def sheet_of_sites(options: Options, notes: list[str]) -> tuple[Sheet, Options] | None:
    """The table in the file of sites, if there is such a file, and the options to read it with."""
    if options.sites is None:
        return None
    own: list[str] = []
    data = fetched(options.sites, own)[0]
    content = opened(data, replace(options.for_table(OF_SITES), sheet=None, matrix_sheet=None), own)
    if content.book is None:
        raise InputError("The file is no table of points; list the sites in one.")
    name = pairing.sites_in(content.book, options)
    if len(content.book.names) > 1:
        own.append(f"Read from the {content.book.noun} {name!r}.")
    notes += [concerning(OF_SITES, note) for note in own]
    return content.book.sheet(name), content.options
