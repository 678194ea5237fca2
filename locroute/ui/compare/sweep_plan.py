"""The sidebar of a sweep: what to vary, on which points, and what to divide the costs by."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from locroute.catalog import Algorithm, Parameter
from locroute.catalog.entries import DAY_GROUP
from locroute.core import InputError
from locroute.core.caching import cached_property
from locroute.core.day import is_a_day
from locroute.core.limits import MAX_MAGNITUDE
from locroute.core.messages import Message, Setting
from locroute.core.what_if import has_straight_lines
from locroute.draw.scene.colours import HUES
from locroute.instances.patterns import LAYOUTS
from locroute.study import summary
from locroute.study.axes import SIZE, Percent, axis_from_text, column_of
from locroute.study.experiments import Experiment
from locroute.study.families import Family, sizes_from_text
from locroute.ui.compare.parts import Study, some_of
from locroute.ui.jobs import solving
from locroute.ui.widgets import controls
from locroute.ui.widgets.syncing import synced

MAX_RUNS = 1_000
_MAX_POINTS_HELD = 2_000_000  # Every answer is kept, for a click to show.
_MAX_SEEDS = 50
_SECOND_VALUES = 3  # At first.

_SEEDS = {"points": "The points", "search": "The search"}
_NONE = {"none": "Nothing"}
_RANGES = "Numbers and ranges, parted by commas: 2..8, or 10..50:5 in steps of 5."
_HINTS = {
    "k": f"{_RANGES} Or in percent of the sites: 20%..80%:20.",
    SIZE.name: f"{_RANGES} Sites and junctions keep their share of the points.",
}


@dataclass(frozen=True)
class Axis:
    parameter: Parameter
    text: str  # As typed.

    @property
    def name(self) -> str:
        return self.parameter.name

    @cached_property
    def values(self) -> list[Any]:
        if self.parameter is SIZE:
            return sizes_from_text(self.text)
        values = axis_from_text(self.parameter, self.text)
        numbers = [value for value in values if not isinstance(value, Percent)]
        if not all(value is not None and abs(value) <= MAX_MAGNITUDE for value in numbers):
            raise InputError(
                Message("The values of ", Setting(self.name), " must be finite numbers.")
            )
        return values

    @property
    def column(self) -> str:
        return column_of(self.name, self.values[0])


@dataclass(frozen=True)
class Plan:
    algorithms: Sequence[Algorithm]
    axes: Sequence[Axis]  # Along the chart, and perhaps a second with a line for each value.
    seeds: int
    new_points: bool  # Whether a seed draws other points, or only steers the search.
    against: Algorithm | None

    def experiment(self, study: Study) -> Experiment:
        if any(len(axis.values) > HUES for axis in self.axes[1:]):
            raise InputError(f"The second axis has a colour for each value: give at most {HUES}.")
        grid: dict[str, Sequence[Any]] = {"algorithm": [entry.name for entry in self.algorithms]}
        grid |= {axis.name: axis.values for axis in self.axes}
        sizes = grid.pop(SIZE.name) if SIZE in [axis.parameter for axis in self.axes] else None
        seeds = {} if self.new_points else {"seed": range(self.seeds)}
        family = None
        if study.points.address and (sizes or self.new_points):
            family = Family.like(study.points.address, self.seeds if self.new_points else 1, sizes)
        against = self.against.name if self.against else None
        points = family or [study.instance]
        experiment = Experiment(study.problem.name, points, grid | seeds, study.values, against)
        size = family.points / family.count if family else len(study.instance)
        if experiment.count > (most := min(MAX_RUNS, int(_MAX_POINTS_HELD / size))):
            raise InputError(
                f"That makes {experiment.count:,} runs, and this page takes at most {most:,} of "
                "this size. Choose fewer values or seeds, or use the command 'locroute sweep'."
            )
        names = [*grid["algorithm"], *filter(None, [against])]
        limit = min(solving.time_limit(study.instance, name, study.values) for name in names)
        limit = min(limit, solving.MAX_TIME_LIMIT / experiment.count)
        return replace(experiment, fixed=study.values | {"time_limit": limit})


def ask(study: Study) -> Plan:
    words = study.words
    fitting = study.fitting()
    # `best` would use its whole time limit in every run.
    quick = [entry for entry in fitting if entry.name not in ("best", "exact")]
    if DAY_GROUP in study.problem.folded and is_a_day(study.instance, study.settings.values):
        quick = []  # The others take the first plan that fits a day, which makes a ragged curve.
    if study.problem.objectives:
        quick = []  # Its `best` ends once it has a proof, and greedy knows no capacities.
    algorithms = study.algorithms(some_of(quick, 2) or fitting[:1])
    values = study.settings.values
    divisors = {entry.name: entry for entry in study.problem.algorithms if entry.is_for(values)}
    against = divisors.get(words.said.get("against", ""))
    running = [*algorithms, against] if against else algorithms
    names = study.keywords(running or fitting)
    own = {  # With their defaults.
        name: entry.keywords[name]
        for entry in running
        for name, parameter in entry.own_parameters.items()
        if parameter.kind in ("whole", "number")
    }
    idle = [*(study.problem.idle(study.instance) if study.problem.idle else ())]
    if study.instance.demand2 is None:
        idle.append("capacity2")
    if not has_straight_lines(study.instance):
        idle.append("detour")
    if objective := study.problem.objective_in(values):
        idle += [objective.finds, *objective.idle]
        if values["within"] is None:
            idle.append("share")
        if not (values["share"] or "within" in objective.in_front):
            idle.append("within")
    varied = [name for name in (*summary.SWEPT, *own) if name in names and name not in idle]
    titles = {name: study.label(name) for name in varied}
    is_generated = study.points.address is not None and study.points.address.name in LAYOUTS
    if is_generated and _parameter(study, SIZE.name) is SIZE:
        titles[SIZE.name] = SIZE.label

    first = words.pick(st.selectbox, "Vary", "vary", titles, filter_mode=None)
    with st.container(horizontal=True, wrap=False):
        axes = [_axis(study, "Values", first, _usual(study, first, own))]
        hint = "Each value is solved once for each seed."
        seeds = words.count("Seeds", "seeds", 3, _MAX_SEEDS, help=hint, width=80)
    new_points = False
    with st.container():  # It keeps the later widgets where they are, and so keeps their focus.
        if seeds > 1 and is_generated:
            hint = "Each seed can draw new points like these, or steer the search on these alone."
            kind = words.pick(st.segmented_control, "Seeds change", "seeded", _SEEDS, help=hint)
            new_points = kind == "points"
    others = {name: title for name, title in titles.items() if name != first}
    with st.expander("Ratio and second axis", bool(against) or words.said.get("second") in others):
        _ask_against(study, divisors.values())
        second = words.pick(st.selectbox, "Also vary", "second", _NONE | others, filter_mode=None)
        if second in others:
            usual = axis_from_text(_parameter(study, second), _usual(study, second, own))
            few = ", ".join(f"{value:.12g}" for value in usual[:_SECOND_VALUES])
            axes.append(_axis(study, "A line for each of", second, few))
        else:
            del words.used["second"]
    study.ask(names - {"seed", "start", *(axis.name for axis in axes)}, running)
    return Plan(algorithms, axes, seeds, new_points, against)


def _ask_against(study: Study, algorithms: Collection[Algorithm]) -> None:
    words = study.words
    titles = _NONE | {entry.name: entry.title for entry in algorithms}
    name = words.choice("against", titles)

    def store(chosen: str) -> None:
        words.store("against", chosen)
        words.said.pop("measure", None)  # The chart then shows the ratio.

    synced(
        st.selectbox,
        "Ratio to",
        "compare.against",
        name,
        store,
        options=list(titles),
        format_func=titles.__getitem__,
        filter_mode=None,
        help="Divide each cost by what this algorithm finds on the same points.",
    )
    if name in _NONE:
        del words.used["against"]
        known = (name, *(entry.name for entry in study.problem.algorithms))
        if (missing := words.said.get("against", name)) not in known:
            controls.not_loaded([missing])


def _parameter(study: Study, name: str) -> Parameter:
    """A user's algorithm may have a keyword n of its own."""
    is_size = name == SIZE.name and name not in study.problem.own_parameters
    return SIZE if is_size else study.parameter(name)


def _usual(study: Study, name: str, own: Mapping[str, Any]) -> str:
    if name in own:
        return summary.axis_around(own[name])
    return summary.usual_axis(study.instance, name, study.settings.values)


def _axis(study: Study, label: str, name: str, usual: str) -> Axis:
    text = study.words.text(label, f"values.{name}", usual, _HINTS.get(name, _RANGES))
    return Axis(_parameter(study, name), text)
