"""What a header of a delivery day's column, or of a fleet's, means by `day_lexicon.py`."""

import re

from locroute.io.tables.values import day_lexicon as lexicon
from locroute.io.tables.values.vocabulary import words

# The ranks of a header: our own, and then those of `day_lexicon.STARTS`.
OWN, SURE, LIKELY, VAGUE = range(4)

_LONGEST_WORD = 30
_known: set[str] = set()


def _listed(*lines: str) -> frozenset[str]:
    """As `words` spells them."""
    spelt = frozenset("".join(words(word)) for line in lines for word in line.split())
    _known.update(spelt)
    return spelt


_FILLERS = _listed(lexicon.FILLERS)
_WINDOW = _listed(lexicon.WINDOW)
_TIME = _listed(lexicon.TIME)
_OF_VISITS = _listed(lexicon.OF_VISITS, lexicon.CLOCK_UNITS)
_STARTS = [_listed(line) for line in lexicon.STARTS]
_ENDS = [_listed(line) for line in lexicon.ENDS]
_OF_WINDOWS = _WINDOW.union(_TIME, _OF_VISITS, *_STARTS, *_ENDS)
_SECOND = _listed(lexicon.SECOND)
_VOLUME = _listed(lexicon.VOLUME)
_LOAD = _listed(lexicon.LOAD)
_VEHICLE = _listed(lexicon.VEHICLE)
_TYPE = _listed(lexicon.TYPE)
_TYPES = _listed(lexicon.TYPES)
_ALLOWED = _listed(lexicon.ALLOWED)
_LABEL = _listed(lexicon.LABEL)
_COUNT = _listed(lexicon.COUNT)
_COUNT_OR_LABEL = _listed(lexicon.COUNT_OR_LABEL)
_CAPACITY = _listed(lexicon.CAPACITY)
_MOST = _listed(lexicon.MOST)
_PRICE = _listed(lexicon.PRICE)
_FIXED = _listed(lexicon.FIXED)
_DISTANCE = _listed(lexicon.DISTANCE)
_HOURLY = _listed(lexicon.HOURLY, "hour hours hrs heure heures hora horas ora")
_MINUTES = _listed(lexicon.MINUTES)
_DURATION = _listed(lexicon.DURATION)
_OF_TRIPS = _listed(lexicon.OF_TRIPS)
_DEPOT = _listed(lexicon.DEPOT)


def parts(header: str) -> set[str]:
    """The header's words, with those that are run together taken apart.

    >>> sorted(parts("Lieferzeitfenster von")), sorted(parts("Capacity (m³)"))
    (['fenster', 'liefer', 'von', 'zeit'], ['capacity', 'cbm'])
    """
    text = re.sub(r"(?i)(?<![a-z])(m|ft)[3³]", " cbm ", header[:200])
    text = re.sub("[€$£]", " eur ", text).replace("#", " no ")
    return {part for word in words(text) for part in _split(word) or [word]}


def _split(word: str) -> list[str] | None:
    if word in _known or not word:
        return [word] if word else []
    # Short words would be found in any other, but a Chinese one has two signs.
    shortest = 3 if word.isascii() and not word.startswith("tw") else 2
    for end in range(len(word) - 2, shortest - 1, -1) if len(word) <= _LONGEST_WORD else ():
        if word[:end] in _known and (rest := _split(word[end:])):
            return [word[:end], *rest]
    return None


def _is(said: set[str], needed: frozenset[str], *others: frozenset[str]) -> bool:
    """Whether one of the words is a `needed` one, and none is strange."""
    return not needed.isdisjoint(said) and said <= needed.union(_FILLERS, *others)


def point_ranks(header: str) -> dict[str, int]:
    """The columns of a delivery day that a header may mean, if the cells agree.

    >>> point_ranks("Open until"), point_ranks("TWStart"), point_ranks("Volume (m3)")
    ({'window': 2, 'window_end': 2}, {'window_start': 1}, {'demand2': 2})
    """
    if header in ("window_start", "window_end", "demand2", "vehicle_types"):
        return {header: OWN}
    said = parts(header)
    if _is(said, _VOLUME | _LOAD, _SECOND, _MOST & {"total"}):
        if said & _SECOND:
            return {"demand2": SURE}
        return {"demand2": LIKELY} if said & _VOLUME else {}
    if _is(said, _VEHICLE, _TYPE, _TYPES, _ALLOWED) and said & (_TYPE | _TYPES | _ALLOWED):
        return {"vehicle_types": SURE if said & (_TYPES | _ALLOWED) else LIKELY}
    if said & _WINDOW:
        said -= {"service"}
    return _window_ranks(said) if _is(said, _OF_WINDOWS) else {}


def _window_ranks(said: set[str]) -> dict[str, int]:
    starts = [rank for rank, tier in enumerate(_STARTS, SURE) if said & tier]
    ends = [rank for rank, tier in enumerate(_ENDS, SURE) if said & tier]
    rank = SURE if said & _WINDOW else min([*starts, *ends, LIKELY if said & _TIME else VAGUE])
    found = {}
    # "Opening hours" and "from - to" head whole windows.
    if not (starts or ends) or (starts and ends) or LIKELY in starts:
        found["window"] = rank
    if starts or ends:
        found["window_end" if ends else "window_start"] = rank
    return found


def fleet_ranks(header: str) -> dict[str, int]:
    """The columns of a fleet that a header may mean. "id" names single vehicles.

    >>> fleet_ranks("Cost per km (€)"), fleet_ranks("Fahrzeugtyp"), fleet_ranks("Cost per stop")
    ({'distance_cost': 1}, {'type': 1}, {})
    """
    whole = parts(header)
    said = whole - _VEHICLE
    timed = _TIME | _HOURLY | _MINUTES
    if said & _PRICE:
        if _is(said, _DISTANCE, _PRICE, _OF_TRIPS & {"unit"}):
            return {"distance_cost": SURE}
        if _is(said, timed, _PRICE, _OF_TRIPS & {"unit"}):
            return {"time_cost": SURE}
        if _is(said, _PRICE, _FIXED) and said.isdisjoint({"stop", "customer", "client"}):
            return {"fixed_cost": SURE if said & _FIXED else LIKELY}
        return {}
    if _is(said, _CAPACITY | _LOAD - _COUNT | _VOLUME, _MOST, _SECOND, frozenset("1")):
        if said & _SECOND:
            return {"capacity2": SURE}
        if said & _VOLUME:
            return {"capacity": VAGUE, "capacity2": LIKELY}
        is_weight = not said & {"pallets", "pallet", "paletten", "palettes", "parcels", "boxes"}
        return {"capacity": SURE} if is_weight else {"capacity": LIKELY, "capacity2": VAGUE}
    is_limit = said & _DURATION or (said & _MOST and said & timed)
    if is_limit and _is(said, _DURATION | timed, _MOST, _OF_TRIPS, _OF_VISITS & {"hh", "mm"}):
        return {"max_duration": SURE}
    if _is(said, _DEPOT, _LABEL, _STARTS[-1]):
        return {"depot": SURE}
    if _is(said, _TYPE | _TYPES, _LABEL):
        return {"type": SURE if said & {"type", "typ", "tipo"} else LIKELY}
    if said == {"size"} and "fleet" not in whole:  # A vehicle's size is no count.
        return {}
    if _is(said, _COUNT, _COUNT_OR_LABEL, _MOST) or said == {"how", "many"}:
        return {"count": SURE}
    # "Number of vehicles" and "Vehicles" count them, but "Vehicle number" names one.
    is_plural = any(word[-1] in "si" for word in whole & _VEHICLE)
    if is_plural and said <= _COUNT_OR_LABEL | _MOST | _FILLERS:
        return {"count": SURE, "id": VAGUE}
    if whole in ({"number"}, {"nombre"}, {"nb"}):
        return {"count": LIKELY, "id": LIKELY}
    return {"id": SURE} if _is(whole, _LABEL | _VEHICLE) else {}


def minutes_in_unit(header: str) -> int | None:
    """For a header that names hours or minutes as its unit."""
    said = parts(header)
    if said & _MINUTES:
        return 1
    return 60 if said & _HOURLY and "mm" not in said else None


def measure_of(header: str) -> str | None:
    """What a header of an amount of goods measures, if it says so."""
    said = parts(header)
    weights = {"weight", "gewicht", "poids", "peso", "kg", "t", "tons", "tonnes", "lb", "lbs"}
    measures = {"volume": _VOLUME, "weight": weights, "pallets": {"pallets", "paletten"}}
    return next((name for name, names in measures.items() if said & names), None)


def is_word_for_none(cell: str, listed: str) -> bool:
    """Whether a cell is as good as empty: a dash, say, or one of the words `listed`."""
    spelt = "".join(words(cell))
    is_unknown = cell.startswith(("?", "#"))  # As a formula that failed is.
    return not is_unknown and (not spelt or spelt in listed.split())
