"""A table whose every change counts at once. One that makes no sense yet waits in its cells."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import streamlit as st

from locroute.core import Instance
from locroute.ui import text

if TYPE_CHECKING:
    import pandas as pd


@dataclass
class Draft:
    """The editor reports all its changes since it was shown `cells`, which spell `start`."""

    name: str
    start: Instance
    cells: pd.DataFrame
    applied: Instance  # The points as the last change that made sense has left them.
    typed: pd.DataFrame | None = None  # The cells as they stand.
    complaint: str = ""
    look: object = None  # What the editor's columns depend on.
    edition: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def key(self) -> str:
        return f"{self.name}.table.{self.edition}"

    def with_changes(self) -> pd.DataFrame:
        import pandas as pd

        changes = st.session_state[self.key]
        table = self.cells.astype(object)
        for row, edited in changes["edited_rows"].items():
            for column, value in edited.items():
                table.loc[int(row), column] = value
        added = pd.DataFrame(changes["added_rows"], columns=table.columns, dtype=object)
        rows = [table.drop(index=changes["deleted_rows"]), added]
        return pd.concat(rows, ignore_index=True).fillna("").astype(str)

    def complain(self) -> None:
        text.error(f"{self.complaint} Until then, your last changes wait in the table.")


def draft_for(
    name: str, instance: Instance, cells_of: Callable[[Instance], pd.DataFrame], look: object
) -> Draft:
    """The editor keeps its place through its own changes, and starts afresh after any other."""
    draft: Draft | None = st.session_state.get(f"{name}.draft")
    if draft is None or not _spell_alike(draft, instance, cells_of):
        draft = Draft(name, instance, cells_of(instance), instance)
    elif draft.typed is not None and (draft.key not in st.session_state or draft.look != look):
        # Streamlit forgets the changes of an editor that was out of sight, or gets other columns.
        draft = Draft(name, draft.start, draft.typed, instance, complaint=draft.complaint)
    draft.applied = instance
    draft.look = look
    st.session_state[f"{name}.draft"] = draft
    return draft


def _spell_alike(
    draft: Draft, instance: Instance, cells_of: Callable[[Instance], pd.DataFrame]
) -> bool:
    """Changes that wait outlast an edit in another table, which may be just what they need."""
    if draft.applied is instance:
        return True
    return bool(draft.complaint) and cells_of(draft.applied).equals(cells_of(instance))


def spelling(value: float | None) -> str:
    """Numbers are edited as text: the editor's own number cells would take 2,5 for 25."""
    return "" if value is None or np.isnan(value) else f"{value:.12g}"
