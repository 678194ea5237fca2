"""A file that a visitor has uploaded or pasted, and what its last reading found."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from locroute.catalog.wording import FLEET_LABELS
from locroute.core import InputError, Instance, Result
from locroute.core.columns import COLUMNS, GLOBE, PLANE
from locroute.io.options import OF_FLEET, OF_LOCATIONS, OF_MATRIX, OF_SITES, Options
from locroute.io.places.doubts import Doubt
from locroute.io.reading import Reading
from locroute.io.remedies import Caution, Remedy
from locroute.io.tables.columns.choosing import Choice

_SHOWN_ROWS, _SHOWN_COLUMNS = 8, 300

OWN_DISTANCES = "Your own distances"
PLACES, LOOK_UP = "Positions from names", "Look the towns up in GeoNames"


def label_of(role: str) -> str:
    if role.startswith(OF_FLEET):
        return f"Fleet: {FLEET_LABELS[role.removeprefix(OF_FLEET)].lower()}"
    if role.startswith(OF_LOCATIONS):
        return f"{label_of(role.removeprefix(OF_LOCATIONS))} of locations"
    bare = role.removeprefix(OF_SITES).removeprefix(OF_MATRIX)
    label = COLUMNS[bare].label if bare in COLUMNS else bare.capitalize()
    of_sites = f"{label.replace('Site capacity', 'Capacity')} of sites"
    return of_sites if role.startswith(OF_SITES) else label


def _on_this_page(remedy: Remedy) -> str:
    """A remedy that is complete becomes a button, and needs no words."""
    if remedy.complete:
        return ""
    if "locations" in remedy.changes:
        return f"To {remedy.purpose}, upload it under “{PLACES}”."
    if "places" in remedy.changes:
        return f"To {remedy.purpose}, tick “{LOOK_UP}”."
    if columns := remedy.changes.get("columns"):
        return f"To {remedy.purpose}, choose {' and '.join(f'“{label_of(r)}”' for r in columns)}."
    if "matrix" in remedy.changes:
        return f"To {remedy.purpose}, upload them under “{OWN_DISTANCES}”."
    control = f"More columns and options › {next(iter(remedy.changes)).capitalize()}"
    return f"To {remedy.purpose}, set “{control}” on the Data page."


@dataclass(frozen=True)
class Preview:
    """One table's first rows, under the headers that can be chosen."""

    roles: tuple[str, ...]
    taken: dict[str, str]
    rows: pd.DataFrame
    prefix: str  # Of its roles in the options.

    @classmethod
    def of(cls, choice: Choice | None, prefix: str = "") -> "Preview | None":
        if choice is None:
            return None
        rows = choice.table.first_rows(_SHOWN_ROWS, _SHOWN_COLUMNS)
        return cls(roles=tuple(choice.roles), taken=choice.headers, rows=rows, prefix=prefix)

    @property
    def of_points(self) -> bool:
        return "parent" in self.roles

    @property
    def axes(self) -> tuple[str, ...]:
        """The coordinates in use, or all that could be."""
        used = [axes for axes in (GLOBE, PLANE) if self.taken.keys() & axes]
        return used[0] if used else (*PLANE, *GLOBE) if self.of_points else ()


@dataclass(frozen=True)
class Places:
    """What the search for positions found."""

    are_wanted: bool = False  # Whether a table was refused for having no positions.
    sheets: tuple[str, ...] = ()  # Of the file of locations.
    sheet: str | None = None
    table: Preview | None = None  # Of the locations.
    keys: Mapping[str, str] = field(default_factory=dict)
    doubts: tuple[Doubt, ...] = ()

    @classmethod
    def of(cls, reading: Reading) -> "Places":
        placing = reading.placing
        return cls(
            are_wanted=reading.lacks_positions,
            sheets=tuple(placing.sheets),
            sheet=placing.sheet,
            table=Preview.of(placing.choice, OF_LOCATIONS),
            keys=placing.keys,
            doubts=tuple(placing.doubts),
        )


@dataclass(frozen=True, eq=False)
class File:
    data: bytes
    name: str
    options: Options = field(default_factory=Options)
    sites_name: str = ""
    matrix_name: str = ""
    fleet_name: str = ""
    locations_name: str = ""
    # The rest is what `read` has found.
    instance: Instance | None = None  # None after a refusal.
    rows: Mapping[str, int] = field(default_factory=dict)  # Each point's row in the file.
    refusal: str = ""
    offers: tuple[Caution, ...] = ()  # The refusal or notes, with remedies.
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    sites_sheet: str | None = None
    table: Preview | None = None
    sites_table: Preview | None = None
    matrix_sheets: tuple[str, ...] = ()
    matrix_sheet: str | None = None
    matrix_table: Preview | None = None
    fleet_sheet: str | None = None
    fleet_table: Preview | None = None
    places: Places = field(default_factory=Places)
    saved: Result | None = None  # A scenario's result.

    def read(self) -> "File":
        reading = Reading(self.options, worded=_on_this_page)
        instance, refusal = None, ""
        try:
            instance = reading.of(self.data)
            instance = replace(instance, title=instance.title or PurePath(self.name).stem)
        except InputError as error:
            refusal = str(error)
        return replace(
            self,
            instance=instance,
            rows=reading.rows,
            refusal=refusal,
            offers=tuple(c for c in reading.cautions if any(r.complete for r in c.remedies)),
            sheets=tuple(reading.sheets),
            sheet=reading.sheet,
            sites_sheet=reading.sites_sheet,
            table=Preview.of(reading.choice),
            sites_table=Preview.of(reading.sites_choice, OF_SITES),
            matrix_sheets=tuple(reading.matrix_sheets),
            matrix_sheet=reading.matrix_sheet,
            matrix_table=Preview.of(reading.matrix_choice, OF_MATRIX),
            fleet_sheet=reading.fleet_sheet,
            fleet_table=Preview.of(reading.fleet_choice, OF_FLEET),
            places=Places.of(reading),
            saved=reading.result if instance else None,
        )

    @property
    def unchosen(self) -> Options:
        """The further files, with none of the choices."""
        given = self.options
        return Options(
            sites=given.sites,
            matrix=given.matrix,
            fleet=given.fleet,
            locations=given.locations,
            places=given.places,
        )

    def new_ids(self, earlier: "File") -> dict[str, str]:
        """What this reading calls each point of an earlier one.

        The same rows are the same points, whichever column gives their ids. In another version of
        the file, a point must have kept its id, and its name or its position.
        """
        old, new = earlier.instance, self.instance
        assert old and new
        if self._rows_of == earlier._rows_of:
            at_row = {row: name for name, row in self.rows.items()}
            return {name: at_row[row] for name, row in earlier.rows.items() if row in at_row}
        common = [name for name in old.ids if name in self.rows]
        before, after = old.index(common), new.index(common)
        same = np.zeros(len(common), bool)
        if old.positions is not None and new.positions is not None:
            same |= (old.positions[before] == new.positions[after]).all(axis=1)
        if old.names and new.names:
            same |= np.array(old.names)[before] == np.array(new.names)[after]
        same |= bool(self.table and "id" in self.table.taken)
        if self.data == earlier.data and self.sheet == earlier.sheet:  # Only the sites differ.
            at_row = {self.rows[name]: name for name in new.ids_of(new.clients)}
            clients = {name: at_row.get(earlier.rows[name]) for name in old.ids_of(old.clients)}
        else:
            clients = {}
        found = {name: name for name, is_same in zip(common, same, strict=True) if is_same}
        return found | {name: now for name, now in clients.items() if now}

    @property
    def _rows_of(self) -> tuple[object, ...]:
        return self.data, self.sheet, self.options.sites, self.sites_sheet
