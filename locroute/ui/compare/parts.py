"""What the views of the Compare page share: their choices, their jobs and their charts."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from locroute.catalog import PARAMETERS, Algorithm, Parameter, Problem
from locroute.catalog.entries import WHAT_IFS
from locroute.core import InputError, Instance, Result
from locroute.ui.session import address_bar, state
from locroute.ui.session.document import Points
from locroute.ui.session.state import Settings
from locroute.ui.text import as_text
from locroute.ui.widgets import charts, controls
from locroute.ui.widgets.syncing import synced

T = TypeVar("T")

Body = Callable[[], None]  # Draws a view, once its sidebar has settled the question.

CHART_HEIGHT = 450
OPENED_FROM = "compare.opened"  # The key of the problem and the points opened in the explorer.

_EXACT_POINTS = 30


class Words:
    """A view's own choices, held as the words that its link carries.

    A word that is missing or no longer fits gives way to the default.
    """

    def __init__(self, said: dict[str, str]) -> None:
        self.said = said
        self.used: dict[str, str] = {}  # Those in force in this run of the page.

    def choice(self, name: str, options: Collection[str], default: str | None = None) -> str:
        word = self.said.get(name, "")
        self.used[name] = word if word in options else default or next(iter(options))
        return self.used[name]

    def pick(
        self,
        widget: Callable[..., Any],
        label: str,
        name: str,
        titles: Mapping[str, str],
        **options: Any,
    ) -> str:
        word = self.choice(name, titles)
        if widget == st.segmented_control:
            options["required"] = True
        listed = {"options": list(titles), "format_func": titles.__getitem__}
        self.show(widget, label, name, word, **listed, **options)
        return word

    def count(self, label: str, name: str, default: int, most: int, **options: Any) -> int:
        word = self.said.get(name, "")
        value = int(word) if word.isdecimal() and len(word) < 10 else default
        value = min(max(value, 1), most)
        self.used[name] = str(value)
        self.show(st.number_input, label, name, value, min_value=1, max_value=most, **options)
        return value

    def text(self, label: str, name: str, default: str, hint: str) -> str:
        self.used[name] = text = self.said.get(name, default)
        self.show(st.text_input, label, name, text, help=hint, max_chars=200)
        return text

    def row(self, rows: Collection[int], default: int) -> int:
        """The row of a table that was picked on its chart."""
        return int(self.choice("pick", set(map(str, rows)), str(default)))

    def beside_chart(
        self, widget: Callable[..., Any], label: str, name: str, titles: Mapping[Any, str], now: Any
    ) -> None:
        """A choice that appears while a job runs. It is made anew for each value, as its default.

        A poll can report a new widget's default before the value that the page set has arrived.
        """
        # A list goes on showing the text that it was made with, so that is part of its key too.
        key = f"compare.{name}.{now}.{titles[now]}"
        listed = widget == st.selectbox

        def changed() -> None:
            if st.session_state[key] != now:  # A late poll repeats the value of a replaced widget.
                self.store(name, st.session_state[key])

        widget(
            label,
            list(titles),
            format_func=titles.__getitem__,
            key=key,
            on_change=changed,
            label_visibility="collapsed",
            **(
                {"index": list(titles).index(now)} if listed else {"default": now, "required": True}
            ),
        )

    def carry(self, *names: str) -> None:
        """Put into the link what was chosen outside the sidebar."""
        self.used |= {name: self.said[name] for name in names if name in self.said}

    def store(self, name: str, value: Any) -> None:
        address_bar.stay()
        self.said[name] = ",".join(value) if isinstance(value, list) else str(value)

    def show(
        self, widget: Callable[..., Any], label: str, name: str, value: Any, /, **options: Any
    ) -> None:
        store = partial(self.store, name)
        synced(widget, label, f"compare.{name}", value, store, **options)


@dataclass
class Study:
    problem: Problem
    points: Points
    settings: Settings
    words: Words
    values: dict[str, Any] = field(default_factory=dict)  # Of the parameters on show.
    caught: Points | None = None  # Those that a hunt has made of `points`.

    @property
    def instance(self) -> Instance:
        return self.points.instance

    def ask(self, names: Collection[str], algorithms: Sequence[Algorithm] = ()) -> None:
        """Show the widgets of these parameters, some of which may be these algorithms' own."""
        self.values = controls.parameters(
            self.problem, self.instance, self.settings, names, algorithms
        )

    def parameter(self, name: str) -> Parameter:
        return PARAMETERS.get(name) or self.problem.own_parameters[name]

    def label(self, name: str) -> str:
        return self.problem.labels.get(name, self.parameter(name).label)

    def fitting(self) -> list[Algorithm]:
        """The algorithms that can answer the question as it stands, and in good time."""
        values = self.settings.values
        limits = {
            name for name, value in values.items() if value and self.parameter(name).constraint
        }
        limits -= WHAT_IFS.keys()  # Every algorithm takes them.
        fit = [
            entry
            for entry in self.problem.algorithms
            if limits <= entry.keywords.keys()
            and entry.is_for(values)
            and (entry.name != "exact" or len(self.instance) <= _EXACT_POINTS)
            and not entry.refusal(self.instance, values)
        ]
        return fit or [self.problem.algorithms[0]]

    def algorithms(self, default: Sequence[Algorithm]) -> list[Algorithm]:
        """Let the visitor choose some."""
        entries = [e for e in self.problem.algorithms if e.is_for(self.settings.values)]
        said = self.words.said.get("algorithms")
        named = [entry for entry in entries if entry.name in (said or "").split(",")]
        chosen = named if named or said == "" else list(default)
        names, titles = [entry.name for entry in chosen], {e.name: e.title for e in entries}
        self.words.used["algorithms"] = ",".join(names)
        self.words.show(
            st.pills,
            "Algorithms",
            "algorithms",
            names,
            options=list(titles),
            format_func=lambda name: as_text(titles[name]),
            selection_mode="multi",
            help=controls.summaries(entries),
        )
        with st.container():
            known = {"", *(entry.name for entry in self.problem.algorithms)}
            if missing := [name for name in (said or "").split(",") if name not in known]:
                controls.not_loaded(missing)
        return chosen

    def keywords(self, algorithms: Sequence[Algorithm]) -> set[str]:
        """What any of these takes. Pins count even if none can keep them, or they would vanish."""
        pins = ["open"] if self.settings.values.get("open") else []
        taken = (name for entry in algorithms for name in entry.keywords)
        return {"time_limit", *WHAT_IFS, *pins, *taken}


def some_of(algorithms: Sequence[Algorithm], count: int) -> list[Algorithm]:
    """The first few. The host's own are among them, beside at least one of ours."""
    own = [entry for entry in algorithms if entry.is_own][: count - 1]
    ours = [entry for entry in algorithms if not entry.is_own]
    return [*ours[: count - len(own)], *own]


def require(algorithms: Sequence[Algorithm]) -> None:
    if not algorithms:
        raise InputError("Choose at least one algorithm in the sidebar.")


def explorer_button(
    study: Study, points: Points, given: Mapping[str, Any], key: str, result: Result | None = None
) -> None:
    if st.button("Open on its own page", key=f"compare.open.{key}", icon=":material/open_in_new:"):
        study.words.said |= study.words.used  # The defaults may follow the explorer's settings.
        st.session_state[OPENED_FROM] = study.problem.name, points.lineage
        state.open_in_explorer(study.problem.name, points, given, result)


def clickable(figure: go.Figure, words: Words, key: str) -> None:
    """Show a chart on which a click picks a row."""

    def clicked() -> None:
        for point in st.session_state[key].selection.points:
            if point.get("customdata"):
                words.store("pick", point["customdata"][0])

    charts.show(figure, key, [key], key=key, on_select=clicked, selection_mode="points")
