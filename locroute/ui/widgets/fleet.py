"""The fleet: a line in the sidebar, and a small table that can be edited."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from locroute.catalog.advice.planning import units
from locroute.catalog.entries import DAY_GROUP
from locroute.catalog.wording import FLEET_LABELS
from locroute.core import InputError, Instance
from locroute.core.clock import minutes_of
from locroute.core.day import ANY_DEPOT, depots_of_types
from locroute.core.fleet import FLEET_COLUMNS, Fleet, checked_fleet
from locroute.core.text import abridged
from locroute.instances.days import depot_labels, with_fleet
from locroute.ui import text
from locroute.ui.session import address_bar, state
from locroute.ui.session.document import Points
from locroute.ui.session.state import Settings
from locroute.ui.widgets.drafts import Draft, draft_for, spelling

if TYPE_CHECKING:
    import pandas as pd

_IS_OPEN = "fleet.open"
_LISTED_SITES = 500  # Of more, a depot is typed.
_LISTED_TYPES = 4
_ANY_DEPOT = "(any that opens)"
_HINTS = {
    "type": "Any name. A customer's vehicle_types can list the types that may visit it.",
    "count": "How many there are. Empty: as many as needed.",
    "capacity": "The most demand on one trip. Empty: “Vehicle capacity (Q)”.",
    "capacity2": "The most second demand on one trip, such as volume.",
    "fixed_cost": "Paid once for each vehicle that is used.",
    "distance_cost": "For a unit of distance. Empty: the common “Cost of driving”.",
    "time_cost": "From a vehicle's first departure to its last return.",
    "max_duration": "With stops and waiting. 8:30 means 8½ hours, whatever the unit.",
    "depot": "Where they are based. For several depots, give the type a row for each.",
}
_NUMERIC = [name for name in FLEET_COLUMNS if name not in ("type", "depot")]


def in_short(instance: Instance) -> None:
    """What the sidebar shows. Its switch opens the table, for which it has no room."""
    st.toggle("Edit the fleet", key=_IS_OPEN, persist_state="session")
    st.caption(text.as_text(in_words(instance.fleet) or "As many vehicles as needed, all alike."))


def in_words(fleet: Fleet) -> str:
    counts = [
        f"{row.type} (any number)" if row.count is None else f"{row.count} × {row.type}"
        for row in fleet
    ]
    return abridged(counts, _LISTED_TYPES)


def if_open(settings: Settings) -> None:
    """The table on a page that solves. The container keeps the map in its place."""
    with st.container(key="fleet"):
        if st.session_state.get(_IS_OPEN) and DAY_GROUP in settings.problem.folded:
            table(settings.points, units(settings.instance, settings.values), closable=True)


def table(points: Points, unit_of: Mapping[str, str], *, closable: bool = False) -> None:
    instance = points.instance
    sites = None
    if len(instance.sites) <= _LISTED_SITES:
        sites = depot_labels(instance, instance.sites.tolist())
    draft = draft_for("fleet", instance, _cells, (sites, unit_of))
    st.data_editor(
        draft.cells,
        key=draft.key,
        hide_index=True,
        column_config=_columns(draft, sites, unit_of),
        num_rows="dynamic",
        placeholder="",
        on_change=partial(_changed, draft, points),
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if draft.complaint:
            draft.complain()
        else:
            st.caption(
                "A row for each type of vehicle: click the last row to add one, or tick a row and "
                "press Delete. An empty cell sets no limit or price of its own."
            )
        if closable:
            st.button("Close", "fleet.close", on_click=_close, type="tertiary")


def _close() -> None:
    st.session_state[_IS_OPEN] = False


def _cells(instance: Instance) -> pd.DataFrame:
    import pandas as pd

    rows = instance.fleet
    numbers = {name: [_spelt(getattr(row, name)) for row in rows] for name in _NUMERIC}
    cells = {"type": [row.type for row in rows], **numbers, "depot": _depots(instance)}
    return pd.DataFrame(cells, dtype=str)


def _spelt(cell: float | str | None) -> str:
    return cell if isinstance(cell, str) else spelling(cell)


def _depots(instance: Instance) -> list[str]:
    """As the list of sites has them; or, if one is unknown, as they were written."""
    try:
        sites = depots_of_types(instance)
    except InputError:
        return [row.depot or _ANY_DEPOT for row in instance.fleet]
    named = zip(sites, depot_labels(instance, sites), strict=True)
    return [_ANY_DEPOT if site == ANY_DEPOT else label for site, label in named]


def _columns(draft: Draft, sites: list[str] | None, unit_of: Mapping[str, str]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, hint in _HINTS.items():
        label = FLEET_LABELS[name]
        header = f"{label} ({unit_of[name]})" if name in unit_of else label
        if name.endswith("_cost") and name in unit_of:
            header = f"Cost {unit_of[name]}"  # The table has no room for more.
        side: Any = "right" if name in _NUMERIC else "left"
        columns[name] = st.column_config.TextColumn(header, help=hint, alignment=side)
    if sites is not None:
        options = list(dict.fromkeys([_ANY_DEPOT, *sites, *filter(None, draft.cells["depot"])]))
        columns["depot"] = st.column_config.SelectboxColumn(
            "Depot", help=_HINTS["depot"], options=options, default=_ANY_DEPOT, required=True
        )
    return columns


def _changed(draft: Draft, points: Points) -> None:
    address_bar.stay()
    # An earlier change may have made the visitor's own points of an example.
    chosen = state.document().chosen
    now = chosen if chosen and chosen.instance is draft.applied else points
    if now.instance is not draft.applied:
        return
    draft.typed = draft.with_changes()
    try:
        edited = with_fleet(now.instance, _fleet_in(draft.typed))
        depots_of_types(edited)
    except InputError as refusal:
        draft.complaint = str(refusal)
        return
    draft.complaint = ""
    if edited.fleet != now.instance.fleet:
        # The suggestions stay, so that the change shows its effect, unless a fleet comes or goes.
        stays = bool(edited.fleet) == bool(now.instance.fleet)
        state.edit(now, edited, "the change of the fleet", by_hand=stays)
        draft.applied = (state.document().chosen or now).instance


def _fleet_in(cells: pd.DataFrame) -> Fleet:
    """A row that has only just been added is no type yet."""
    from locroute.io.tables.values.numerals import typed_number

    rows = []
    records = cells.replace({"depot": {_ANY_DEPOT: ""}}).to_dict("records")
    for number, typed in enumerate(records, 1):
        row: dict[str, Any] = {str(name): cell for name, cell in typed.items() if cell.strip()}
        for name in _NUMERIC:
            if name not in row or (name == "max_duration" and minutes_of(row[name])):
                continue
            try:
                row[name] = typed_number(row[name], "")
            except InputError as refusal:
                where = f"Row {number} of the fleet, column “{FLEET_LABELS[name]}”"
                raise InputError(f"{where}: {refusal}") from None
        if row:
            rows.append(row)
    return checked_fleet(rows)
