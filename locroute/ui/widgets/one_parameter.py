"""The widget for one of a problem's parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

import numpy as np
import streamlit as st

from locroute.catalog import PARAMETERS, REQUIRED, Problem
from locroute.catalog.advice.suggestions import round_up
from locroute.core import Instance
from locroute.ui.jobs.solving import MAX_TIME_LIMIT
from locroute.ui.session import address_bar, state
from locroute.ui.session.state import Settings
from locroute.ui.text import as_text
from locroute.ui.widgets.syncing import synced

if TYPE_CHECKING:
    import pandas as pd

_LISTED_SITES = 4_000
_LISTED_GROUPS = 8
_SHORT_NAME = 8  # Letters of a group.
_LARGEST = 2**53 - 1  # The browser's largest whole number.


def site_options(instance: Instance, chosen: Collection[str]) -> dict[str, Any]:
    """The keywords of a `multiselect` of sites. Of very many, ids are typed."""
    offered = instance.sites.tolist() if len(instance.sites) <= _LISTED_SITES else []
    labels = {name: name for name in chosen}
    for site in offered:
        name, label = instance.ids[site], instance.label(site)
        labels[name] = name if label == name else f"{label} ({name})"
    return {
        "options": list(labels),
        "format_func": lambda name: labels.get(name, name),
        "accept_new_options": not offered,
        "placeholder": "None" if offered else "Type an id",
        "select_all": False,
    }


class Control:
    """The widget of one parameter, chosen by its name or else by its kind."""

    def __init__(self, problem: Problem, instance: Instance, settings: Settings, name: str) -> None:
        self.problem, self.instance, self.settings, self.name = problem, instance, settings, name
        self.parameter = PARAMETERS[name]
        self.label = problem.label(self.parameter, instance, settings.values)
        self.key = f"{problem.name}.{name}"
        self.value: Any = settings.values.get(name)
        default = problem.algorithm(settings.algorithm).keywords.get(name, REQUIRED)
        self.optional = default in (None, math.inf) or name == "time_limit"

    def show(self) -> None:
        own = {
            "radius": self._number if self.problem.objectives else self._radius,
            "t": self._swap_size,
            "capacitated": self._capacitated,
            "window": self._window,
        }
        by_kind = {
            "whole": self._number,
            "number": self._number,
            "switch": lambda: self._widget(st.toggle, bool(self.value)),
            "choice": self._choice,
            "ids": self._sites,
            "quotas": self._quotas,
            "cables": self._cables,
        }
        (own.get(self.name) or by_kind[self.parameter.kind])()
        # The empty place keeps the later widgets where they are, and so keeps their focus.
        note = st.empty()
        if not isinstance(self.value, bool | None) and self.name in self.settings.suggested:
            note.html('<p class="lr-suggested">Only a suggestion: enter your own.</p>')

    def _store(self, value: Any) -> None:
        self.settings.set(self.name, value)

    def _widget(self, widget: Callable[..., Any], shown: Any, **options: Any) -> None:
        options.setdefault("help", self.parameter.help)
        synced(widget, self.label, self.key, shown, self._store, **options)

    def _number(self) -> None:
        """No upper limit but the browser's: the solver's own refusal explains itself better."""
        value = self.value if self.value is not None and abs(self.value) <= _LARGEST else None
        options: dict[str, Any] = {}
        if self.optional or value is None:
            options = {"value": None, "placeholder": self._blank()}
        if self.name == "k":
            options["help"] = (
                f"{self.parameter.help} There are {len(self.instance.sites):,} to choose from."
            )
        if self.name == "time_limit":
            options["help"] = f"{self.parameter.help} At most {MAX_TIME_LIMIT:g}."
        if self.parameter.kind == "whole":
            least = min(int(self.name == "k"), 1 if value is None else int(value))
            self._widget(st.number_input, value and int(value), min_value=least, step=1, **options)
            return
        usual = value or (0.01 if self.name == "threshold" else 1)
        step = 10.0 ** math.floor(math.log10(abs(usual) / 2.01))
        step = max(step, 1.0) if usual >= 1 and usual == int(usual) else step
        if self.name in ("demand_factor", "detour"):
            step = 0.1
        if self.name == "share":
            step = 0.05
        shown = None if value is None else float(value)
        self._widget(
            st.number_input,
            shown,
            min_value=min(0.0, shown or 0.0),
            step=step,
            format="%g",
            **options,
        )

    def _blank(self) -> str:
        """What an empty field means."""
        instance, own = self.instance, "Each site's own"
        meanings = {
            "time_limit": "Automatic",
            "demand_factor": "1",
            "detour": "1",
            "depot_cost": own if instance.opening_cost.any() else "Free",
            "depot_capacity": "No limit" if instance.site_capacity is None else own,
            "service_time": "None" if instance.service_time is None else "Each customer's own",
            "within": "None",
            "share": "None, or as 0.9",
            "reload": "One trip a vehicle",
            "window": "Each point's own" if instance.windows else "Any, or as 08:00-18:00",
        }
        if any(getattr(row, self.name, None) for row in instance.fleet):
            return "Each type's own"
        if self.name in instance.defaults and self.name != "k":
            return "As the file says"
        return meanings.get(self.name, "No limit")

    def _window(self) -> None:
        def store(typed: str) -> None:
            # A time that is copied from one of our messages brings a word joiner along.
            self._store(typed.replace("\u2060", "").strip() or None)

        look = {"help": self.parameter.help, "placeholder": self._blank()}
        synced(st.text_input, self.label, self.key, self.value or "", store, **look)

    def _choice(self) -> None:
        choices = list(dict.fromkeys([*self.parameter.choices, self.value]))
        self._widget(st.radio, self.value, options=choices, horizontal=True, format_func=as_text)

    def _swap_size(self) -> None:
        sizes = sorted({1, 2, 3, self.value or 1})
        self._widget(
            st.segmented_control, self.value or 1, options=sizes, required=True, width="stretch"
        )

    def _radius(self) -> None:
        instance, limited = self.instance, self.value is not None and math.isfinite(self.value)
        reach = round_up(float(instance.metric.matrix([0]).max()))

        def switch(on: bool) -> None:
            self._store(round_up(reach / 3) if on else None)

        synced(st.toggle, "Limit the distance", f"{self.key}.on", limited, switch)
        if limited:
            step = 10.0 ** math.floor(math.log10(reach / 100))
            ends = {"min_value": min(0.0, self.value), "max_value": max(reach, float(self.value))}
            unit = f"%g {instance.unit}".strip()
            self._widget(st.slider, float(self.value), step=step, format=unit, **ends)

    def _sites(self) -> None:
        instance, chosen = self.instance, list(self.value or ())
        self._widget(st.multiselect, chosen, **site_options(instance, chosen))

    def _quotas(self) -> None:
        import pandas as pd

        quota = dict(self.value or {})
        at_sites = (
            np.array(self.instance.groups or (), object)[self.instance.sites]
            if self.instance.groups
            else ()
        )
        groups = sorted({*at_sites, *quota} - {""})
        if not groups:
            return

        def store(changes: dict[str, Any]) -> None:
            self._store(
                {group: int(most) for group, most in (quota | changes).items() if pd.notna(most)}
            )

        st.markdown(
            f"<small>{self.label}</small>", unsafe_allow_html=True, help=self.parameter.help
        )
        if len(groups) > _LISTED_GROUPS:
            table = pd.DataFrame(
                {
                    "Group": groups,
                    "At most": pd.array([quota.get(group) for group in groups], "Int64"),
                }
            )
            self._table(table, lambda rows: store(dict(rows)), disabled=["Group"], height=200)
            return
        with st.container(horizontal=True):
            for group in groups:

                def store_one(most: int | None, group: str = group) -> None:
                    store({group: most})

                key = f"{self.key}.{group}"
                synced(
                    st.number_input,
                    as_text(group),
                    key,
                    quota.get(group),
                    store_one,
                    value=None,
                    step=1,
                    placeholder="Any",
                    width=72 if max(map(len, groups)) <= _SHORT_NAME else 100,
                )

    def _capacitated(self) -> None:
        """The types' two numbers change their meaning, so each kind keeps a table of its own."""
        settings, on = self.settings, bool(self.value)

        def switch(wanted: bool) -> None:
            tables = st.session_state.setdefault(f"{self.key}.tables.{settings.key.lineage}", {})
            tables[on] = None if "cable" in settings.suggested else settings.values.get("cable")
            with state.step(f"the change of “{self.label}”"):
                settings.update({"cable": tables.get(wanted), self.name: wanted})
                if not tables.get(wanted):
                    suggested = self.problem.suggest(self.instance, {"capacitated": wanted})
                    settings.store(None, settings.choices.suggesting(suggested))

        synced(st.toggle, self.label, self.key, on, switch, help=self.parameter.help)

    def _cables(self) -> None:
        import pandas as pd

        st.markdown(
            f"<small>{self.label}</small>", unsafe_allow_html=True, help=self.parameter.help
        )
        capacitated = self.settings.values.get("capacitated")
        first, second = ("Price", "Capacity") if capacitated else ("Fixed", "Per unit")
        table = pd.DataFrame(list(self.value or ()), columns=[first, second], dtype=float)
        table.insert(0, "Type", range(len(table)))

        def store(rows: list[list[Any]]) -> None:
            self._store([tuple(prices) for _, *prices in rows])

        widths = {"Type": 42, first: 66, second: 80}  # All that the sidebar has room for.
        narrow = {name: st.column_config.Column(width=width) for name, width in widths.items()}
        self._table(table, store, num_rows="dynamic", disabled=["Type"], column_config=narrow)

    def _table(
        self, table: pd.DataFrame, store: Callable[[list[list[Any]]], None], **options: Any
    ) -> None:
        """The editor keeps its own edits, so it must restart whenever the value changes."""
        key = f"{self.key}.{hash(table.to_json())}"

        def changed() -> None:
            address_bar.stay()
            edits = st.session_state[key]
            rows = table.to_dict("records")
            for row, cells in edits["edited_rows"].items():
                rows[int(row)] |= cells
            rows = [row for place, row in enumerate(rows) if place not in edits["deleted_rows"]]
            rows += edits["added_rows"]
            cells = [[row.get(column) for column in table] for row in rows]
            # A new cable type counts once both of its prices are there.
            if not edits["added_rows"] or all(None not in row[1:] for row in cells):
                store(cells)

        st.data_editor(table, key=key, on_change=changed, hide_index=True, **options)
