"""The columns that say where a row lies: its town, region and country, or its key."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

from locroute.io.options import TOWN_ROLES, Options
from locroute.io.places.towns import Query
from locroute.io.tables.columns.cells import Table
from locroute.io.tables.columns.choosing import Choice
from locroute.io.tables.containers.sheets import Sheet, text_of
from locroute.io.tables.values import vocabulary
from locroute.io.tables.values.numerals import is_number

_WORDS = {
    "city": "city cities town towns village municipality locality ville commune stadt ort wohnort "
    "lieferort gemeinde ciudad municipio localidad citta comune cidade plaats woonplaats stad "
    "miasto miejscowosc mesto город",
    "region": "region state province territory canton kanton bundesland provincia estado regione "
    "provincie",
    "country": "country nation land staat pays pais paese kraj страна",
}
# Beside one of these, as in "city population", the header is about something else.
_OTHER_MEANING = {"population", "pop", "size", "type", "tier", "rank", "tax", "lat", "lon"}
_CODES = {"id", "code", "no", "nr", "zip", "postcode"}
_MAY_BE_TOWNS = {"place", "location", "destination", "standort", "lieu", "name", "nom", "nombre"}


def headed(role: str, headers: Sequence[str]) -> list[int]:
    """The columns whose headers suit the role best: "City" beats "Billing city".

    >>> headed("city", ["City code", "Ship city", "kg"]), headed("region", ["Region", "State"])
    ([1], [1])
    """
    ranks = {}
    for place, header in enumerate(headers[:300]):
        words = set(vocabulary.words(header))
        if not words.intersection(_WORDS[role].split()) or header[:1].isdigit():
            continue
        is_other = words & _OTHER_MEANING or (role == "city" and words & _CODES)
        if not is_other and len(words) <= 4:
            # Beside a state, a region is often a sales area.
            ranks[place] = ("region" in words and role == "region", len(words) > 1)
    return [place for place, rank in ranks.items() if rank == min(ranks.values())]


def chosen_place(table: Table, role: str, header: str) -> int:
    """The column that the user has named. It stays free for another role, such as the id."""
    view = copy(table)
    view.options = Options(columns={role: header})
    choice = Choice(view, [role])
    choice.start()
    return choice.taken[role]


def take_town_columns(
    choice: Choice, chosen: Mapping[str, str | None], roles: Sequence[str] = TOWN_ROLES
) -> None:
    table = choice.table
    for role in roles:
        if role in chosen:
            if header := chosen[role]:
                choice.taken[role] = chosen_place(table, role, header)
            continue
        places = headed(role, table.named)
        if role == "city":
            places = places or _vaguely_headed(table.named)
        elif "city" in choice.taken:
            places = [place for place in places if place != choice.taken["city"]]
        places = [place for place in places if not table.mostly(is_number, place)]
        places = [place for place in places if table.sample(place)] or places[:1]
        if role == "region" and len(places) > 1:
            places = places[:1] if _says_the_same(table, places) else places
        choice.take_the_one(role, places)


def _says_the_same(table: Table, places: Sequence[int]) -> bool:
    """As a state's name and its code do."""
    columns = [table.texts(place) for place in places]
    return len(set(zip(*columns, strict=True))) == min(len(set(cells)) for cells in columns)


def _vaguely_headed(headers: Sequence[str]) -> list[int]:
    return [
        place
        for place, header in enumerate(headers[:300])
        if "".join(vocabulary.words(header)) in _MAY_BE_TOWNS
    ]


def queries(choice: Choice) -> list[Query] | None:
    """One for each row, if the table has a column of towns."""
    table, taken = choice.table, choice.taken
    if "city" not in taken:
        return None
    columns = [table.texts(taken[r]) if r in taken else [""] * len(table) for r in TOWN_ROLES]
    return [Query(*cells) for cells in zip(*columns, strict=True)]


def as_list_of_towns(sheet: Sheet) -> Sheet | None:
    """Under the one header "city", the comma in "Springfield, IL" parts no cells."""
    head = [row.cells for row in sheet.head[:2]]
    if len(head) < 2 or len(head[0]) > 1 or len(vocabulary.words(head[0][0])) > 1:
        return None
    is_title = vocabulary.count_known(head[1]) > 0 and len(head[1]) > 1
    is_of_towns = headed("city", head[0]) or _vaguely_headed(head[0])
    if is_title or not is_of_towns:
        return None
    if sheet.separator not in (",", " "):  # As in a workbook, or if each name is quoted.
        return sheet if all(len(row.cells) == 1 for row in sheet.head) else None
    glue = ", " if sheet.separator == "," else " "
    return replace(
        sheet,
        rows=lambda: ([glue.join(filter(None, map(text_of, row)))] for row in sheet.rows()),
        separator="\t",
    )


def same_header(first: str, second: str) -> bool:
    """
    >>> same_header("Customer ID", "customer_id")
    True
    """
    return "".join(vocabulary.words(first)) == "".join(vocabulary.words(second))


def share_a_header(first: Sequence[str], second: Sequence[str]) -> bool:
    return any(one and same_header(one, other) for one in first[:100] for other in second[:100])
