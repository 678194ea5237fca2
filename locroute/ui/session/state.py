"""One visitor's document in their session, and the actions that change it."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import streamlit as st

from locroute.catalog import PARAMETERS, Problem, problem_named
from locroute.core import Instance, Result
from locroute.roads import times
from locroute.ui import shell
from locroute.ui.session import address_bar, browsers
from locroute.ui.session.choices import DEPOT_PRICE, Choices, first_choices
from locroute.ui.session.document import Document, History, Key, Points
from locroute.ui.session.link_contents import Moment
from locroute.ui.session.plans import Brought, KeptPlan, Plans, PlansKey

_KEPT_SETS = 8  # Of own points, for each browser: Back and its other tabs may ask for older ones.


@dataclass
class _Visitor:
    """The history holds what they have made. The rest is only where they are looking."""

    history: History = field(default_factory=History)
    problem_on: dict[str, str] = field(default_factory=dict)  # By page.
    explored: str | None = None  # The problem last seen on a solver page, for Compare to take up.
    tool: str = "look"  # What a click on the map does.
    continued: Hashable = None  # The placed depots from which they let local search go on.
    under: int | None = None  # The plan in grey under the map: see `explorer/underlay.py`.
    # By problem: where its player is to open, with a tag by which the player does so only once.
    moments: dict[str, tuple[str, Moment]] = field(default_factory=dict)
    replaying: Result | None = None  # The reopened answer whose run they have asked to watch.
    in_step: bool = False


@dataclass
class _Kept:
    """What a browser finds again after a reload, or in another tab."""

    own: Points | None = None
    in_use: bool = False
    recent: list[Points] = field(default_factory=list)
    choices: dict[Key, Choices] = field(default_factory=dict)  # For the recent points.
    plans: dict[PlansKey, Plans] = field(default_factory=dict)
    table: tuple[KeptPlan, ...] = ()


def visitor() -> _Visitor:
    if "visitor" not in st.session_state:
        kept = _kept()
        chosen = kept.own if kept.in_use else None
        first = Document(
            chosen=chosen,
            own=kept.own,
            choices=dict(kept.choices),
            plans=dict(kept.plans),
            kept=kept.table,
        )
        st.session_state["visitor"] = _Visitor(History(first))
    return st.session_state["visitor"]


def document() -> Document:
    return visitor().history.document


@contextmanager
def step(what: str | None) -> Iterator[None]:
    """Undo takes back all that is changed in here at once; an error does so itself.

    `what` completes "Undo …". With None, the changes join the step before.
    """
    me = visitor()
    if me.in_step:
        yield
        return
    before = me.history.document
    me.in_step = True
    try:
        yield
    except Exception:
        me.history.document = before
        raise
    finally:
        me.in_step = False
    if what:
        me.history.record(what, before)
    address_bar.stay()
    _keep()
    _keep_plans(before)


def change(what: str | None, new: Document) -> None:
    with step(what):
        visitor().history.document = new


def undo() -> None:
    with step(None):
        visitor().history.undo()


def _kept() -> _Kept:
    return browsers.current().kept.setdefault("points", _Kept())


def _keep() -> None:
    now, kept = document(), _kept()
    kept.own = now.own or kept.own  # A tab that was open before the upload has none.
    kept.in_use = now.chosen is kept.own
    sets = [points for points in (now.own, *now.opened.values()) if points and not points.address]
    tags = {points.tag for points in sets}
    kept.recent = [*sets, *(old for old in kept.recent if old.tag not in tags)][:_KEPT_SETS]
    lineages = {points.lineage for points in kept.recent}
    known = kept.choices | dict(now.choices)
    kept.choices = {
        key: replace(held, reopened=None) for key, held in known.items() if key.lineage in lineages
    }


def _keep_plans(before: Document) -> None:
    """Only what this step has changed, since another tab may have brought or kept others."""
    now, kept = document(), _kept()
    if now.kept is not before.kept:
        kept.table = now.kept
    for key in {*now.plans, *before.plans}:
        if now.plans.get(key) != before.plans.get(key):
            kept.plans.pop(key, None)
            kept.plans[key] = now.plans.get(key, Plans())
    kept.plans = dict(list(kept.plans.items())[-_KEPT_SETS:])


def kept_plans(problem: Problem) -> list[KeptPlan]:
    return [plan for plan in document().kept if plan.result.problem == problem.name]


def known_points() -> list[Points]:
    """Those that this browser has, or had before a step that can be undone; the newest first."""
    earlier = (step.before.own for step in reversed(visitor().history.steps))
    known = (document().own, *document().opened.values(), *_kept().recent, *earlier)
    return [points for points in known if points]


def own_points(tag: str) -> Points | None:
    """The points with this tag, if this browser has them."""
    return next((points for points in known_points() if points.tag == tag), None)


def points_for(holder: str) -> Points | None:
    """With None, the page shows an example."""
    return document().points_for(holder)


def choose(points: Points | None) -> None:
    change("the choice of points", document().choosing(points))


def open_for(holder: str, points: Points) -> None:
    change("the choice of points", document().opening(holder, points))


def edit(
    points: Points, instance: Instance, what: str | None = "the edit", *, by_hand: bool = False
) -> None:
    """Replace the points by an edited version. Notes that it has made untrue go."""
    from locroute.io import odd_rows

    instance = times.with_true_notes(odd_rows.checked_again(points.instance, instance))
    edited = replace(points, instance=instance, wants_roads=False)
    change(what, document().editing(points, edited, by_hand=by_hand))


class Settings:
    """One holder's choices for some points, as they stand in the document at each moment."""

    def __init__(self, problem: Problem, points: Points, first: Choices) -> None:
        self.problem = problem
        self.points = points
        self.instance = points.instance
        self.key = Key(problem.name, points.lineage)
        self._first = first  # A click may arrive after Undo has taken the choices away.

    @property
    def choices(self) -> Choices:
        return document().choices.get(self.key, self._first)

    @property
    def plans(self) -> Plans:
        return document().plans.get(self.points.plans_key(self.problem.name), Plans())

    @property
    def algorithm(self) -> str:
        return self.choices.algorithm

    @property
    def values(self) -> dict[str, Any]:
        return self.choices.values(self.problem, self.instance)

    @property
    def suggested(self) -> dict[str, Any]:
        return self.choices.suggestions(self.instance)

    @property
    def depot_price(self) -> float:
        return self.choices.in_force(self.instance).get(DEPOT_PRICE, 0.0)

    def set(self, name: str, value: Any) -> None:
        """Take the visitor's change of a parameter, or of the "algorithm"."""
        self.update({name: value})

    def update(self, changes: Mapping[str, Any]) -> None:
        name = list(changes)[-1]
        label = (
            PARAMETERS[name].label if name in PARAMETERS else name.replace("_", " ").capitalize()
        )
        title = problem_named(self.problem.name.rpartition(".")[2]).title
        what = f"the change of “{self.problem.labels.get(name, label)}” in {title}"
        with step(what):
            chosen = self.choices.choosing(changes, self.instance)
            self.store(None, chosen.posing(self.problem, self.instance, changes))
            if "algorithm" in changes:
                self.bring(None, own=None)

    def bring(self, what: str | None, **plans: Brought | None) -> None:
        """Set the visitor's `own` answer or `today`'s plan; or, with None, do without it."""
        changed = replace(self.plans, **plans)
        with step(what):
            if changed.today is not self.plans.today:
                self.reopen(None)  # That answer was compared with another plan.
            change(None, document().bringing(self.points.plans_key(self.problem.name), changed))

    def place(self, depots: Sequence[str], what: str | None = "the change of your depots") -> None:
        self.store(what, replace(self.choices, placed=tuple(depots)))

    def reopen(self, result: Result | None) -> None:
        """Show an answer that was found elsewhere; or, with None, solve again."""
        self.store(None, replace(self.choices, reopened=result))

    def store(self, what: str | None, choices: Choices) -> None:
        change(what, document().setting(self.key, choices))


def settings(problem: Problem, points: Points, start: Mapping[str, Any] | None = None) -> Settings:
    """The visitor's settings; for new points, fresh ones that follow the data, or `start`."""
    key = Key(problem.name, points.lineage)
    if key not in document().choices:
        first = first_choices(problem, points.instance, start or {})
        visitor().history.document = document().setting(key, first)
    return Settings(problem, points, document().choices[key])


def configure(
    problem: Problem,
    points: Points,
    given: Mapping[str, Any],
    complete: bool = False,
    only_suggested: Collection[str] = (),
) -> Settings:
    """Start the settings afresh, as `first_choices` does. What no link holds stays."""
    instance = points.instance
    fresh = first_choices(
        problem, instance, given, complete=complete, only_suggested=only_suggested
    )
    if held := document().choices.get(Key(problem.name, points.lineage)):
        unlinked = {
            (name, unit): value
            for (name, unit), value in held.chosen.items()
            if name == DEPOT_PRICE or unit not in ("", instance.unit)
        }
        fresh = replace(fresh, chosen={**unlinked, **fresh.chosen}, placed=held.placed)
    configured = Settings(problem, points, fresh)
    configured.store("the change of settings", fresh)
    return configured


def open_in_explorer(
    problem: str,
    points: Points,
    given: Mapping[str, Any],
    result: Result | None = None,
    plans: Plans | None = None,
) -> NoReturn:
    """Go to a problem's page with these points and parameters, and perhaps a saved result.

    A scenario brings its own `plans`. Otherwise today's plan stays.
    """
    with step("opening these points"):
        open_for(problem, points)
        opened = configure(problem_named(problem), points, given, complete=True)
        plans = plans or Plans(today=opened.plans.today)
        opened.bring(None, own=plans.own, today=plans.today)
        opened.reopen(result)
    name = problem_named(problem).page
    visitor().problem_on[name] = problem
    st.switch_page(shell.page(name))
