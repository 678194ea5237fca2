"""Units, as in the header "demand (kg)" or the cell "3.5 t". A clash needs a note.

No number is converted.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from locroute.io.tables.values.day_headers import measure_of
from locroute.io.tables.values.lexicon import PERIODS
from locroute.io.tables.values.vocabulary import words

# Each unit by its name, with its other spellings.
_LOADS = {
    "kilograms": "kg kgs kilo kilos",
    "tonnes": "t ton tons tonne tonnen",
    "pounds": "lb lbs",
    "litres": "l liter liters litre",
    "cubic metres": "m3 cbm",
    "pallets": "pallet paletten",
    "pieces": "pcs stk",
}
_NOT_MINUTES = {"hours": "h hr hrs hour std stunden", "seconds": "s sec secs sek sekunden"}


class Heading(NamedTuple):
    """What tells a column's unit."""

    header: str = ""
    cell: str = ""  # One of its numbers.

    @property
    def load_unit(self) -> str | None:
        return _unit(self.header, _LOADS) or _unit(self.cell, _LOADS)


def unit_notes(headings: Mapping[str, Heading], on_globe: bool) -> Iterator[str]:
    """`headings` are those of the columns taken, by their role."""
    headers = {role: heading.header for role, heading in headings.items()}
    demand, capacity, cost, time = (
        headers.get(role, "")
        for role in ("demand", "site_capacity", "opening_cost", "service_time")
    )
    wanted = headings.get("demand", Heading()).load_unit
    held = headings.get("site_capacity", Heading()).load_unit
    if wanted and held and wanted != held:
        yield (
            f"The column {demand!r} is in {wanted} and {capacity!r} in {held}, but their numbers "
            "are compared as they stand; give both one unit in the file."
        )
    handling = headers.get("unit_cost", "")
    if wanted and (priced := _unit(handling, _LOADS)) and wanted != priced:
        yield (
            f"The column {demand!r} is in {wanted} and {handling!r} is a price for {priced}, but "
            "their numbers are multiplied as they stand; give both one unit in the file."
        )
    period = _unit(demand, PERIODS)
    for header in cost, capacity:
        # Demands that name no period are most likely one day's.
        if (other := _unit(header, PERIODS)) and other != (period or "day"):
            yield (
                f"The column {header!r} is for a {other}, but is set against delivering the "
                f"demands once; give it for {f'a {period}' if period else 'the time they cover'} "
                "in the file."
            )
    if on_globe and (unit := _unit(time, _NOT_MINUTES)):
        yield (
            f"The column {time!r} is in {unit}, but with lat and lon the app takes service times "
            "as minutes; convert them in the file."
        )


def capacity_notes(
    of_points: Mapping[str, Heading], of_fleet: Mapping[str, Heading]
) -> Iterator[str]:
    """Both give the headings of the columns taken, by their role."""
    for load, limit in ("demand", "capacity"), ("demand2", "capacity2"):
        headings = of_points.get(load, Heading()), of_fleet.get(limit, Heading())
        headers = [heading.header for heading in headings]
        for wanted, held in map(measure_of, headers), (each.load_unit for each in headings):
            if wanted and held and wanted != held:
                yield (
                    f"The column {headers[1]!r} gives {held} and the points' {headers[0]!r} "
                    f"{wanted}, but their numbers are compared as they stand; give both one unit, "
                    "or choose other columns."
                )
                break


def fleet_notes(headers: Mapping[str, str], on_globe: bool) -> Iterator[str]:
    """`headers` are those of the fleet's columns, by their role."""
    price = headers.get("distance_cost", "")
    if on_globe and _unit(price, {"miles": "mile mi mileage"}):
        yield (
            f"The column {price!r} is a price for a mile, but distances are kilometres; divide it "
            "by 1.609 in the file."
        )
    longest = headers.get("max_duration", "")
    if _unit(longest, _NOT_MINUTES) == "seconds":
        yield f"The column {longest!r} is not converted, so durations must be seconds."


def _unit(header: str, units: Mapping[str, str]) -> str | None:
    """
    >>> _unit("Volume [m³]", _LOADS), _unit("capacity_t", _LOADS), _unit("demand", _LOADS)
    ('cubic metres', 'tonnes', None)
    """
    said = set(" ".join(words(header)).replace("m 3", "m3").split())
    return next((name for name, others in units.items() if said & {name, *others.split()}), None)
