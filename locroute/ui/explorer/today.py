"""Today's plan beside the page's answer: what changes, who moves, and what it breaks."""

from collections.abc import Iterable

import streamlit as st

from locroute.answers.comparison import baseline_of
from locroute.catalog import problem_named
from locroute.core import Instance, Result
from locroute.core.text import number, plural, signed
from locroute.core.what_if import under
from locroute.instances import editing
from locroute.report.service import served
from locroute.report.today import Change, changes, todays_violations
from locroute.ui import text
from locroute.ui.explorer import own_files, underlay
from locroute.ui.explorer.pricing import NOTES_BEGIN
from locroute.ui.jobs.solving import Solved
from locroute.ui.session import state
from locroute.ui.session.plans import Brought, decided
from locroute.ui.session.state import Settings
from locroute.ui.widgets.syncing import synced

_INDENT = "\u2003"
_TOO_LITTLE = "There is no comparison"  # So a note begins if the columns give no plan.
_UNCHANGED = 1e-9
_WIDTHS = {"": 195, "Today": 78, "Plan": 78, "Change": 78, "%": 64}


def _in_columns(settings: Settings) -> bool:
    """Whether the points' own columns give this problem a plan."""
    readable = "assignments" in settings.problem.answer_tables
    return readable and editing.has_todays_plan(settings.instance)


def applies(settings: Settings) -> bool:
    return bool(settings.plans.today) or _in_columns(settings)


def take(settings: Settings, solved: Solved | None) -> None:
    """Make this answer today's plan, and show the algorithm's beside it."""
    if solved:
        own = settings.plans.own
        source = own.source if own and not (own.edited or own.searched) else ""
        # A move by hand may have come since `solved` was drawn.
        answer = own.answer if own and own.edited and not own.searched else decided(solved.result)
        plan = Brought(answer, source)
        settings.bring("making the answer today's plan", today=plan, own=None)


def _remove(settings: Settings) -> None:
    what = "removing today's plan"
    if settings.plans.today:
        settings.bring(what, today=None)
    else:
        state.edit(
            settings.points, editing.without_todays_plan(settings.instance), what, by_hand=True
        )


def show(settings: Settings, solved: Solved | None) -> None:
    if not applies(settings):
        _invite(settings, solved)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text.as_text(_source(settings)), width="content")
        synced(
            st.toggle,
            "In grey under the map",
            "today.under",
            state.visitor().under == underlay.TODAY,
            lambda on: underlay.choose(underlay.TODAY if on else None),
        )
        hint = None if settings.plans.today else "This empties those columns."
        icon = ":material/close:"
        st.button("Remove today's plan", help=hint, on_click=_remove, args=[settings], icon=icon)
    if solved and (before := baseline_of(solved.instance, solved.result)):
        _compare(settings, solved, before)
    else:
        notes = solved.result.notes if solved else []
        why = [note for note in notes if note.startswith(_TOO_LITTLE)]
        text.notes(why or ["The comparison appears with the next answer."])
    with st.expander("Take today's plan from another file"):
        own_files.today_box(settings)


def _invite(settings: Settings, solved: Solved | None) -> None:
    st.markdown("Upload what is done today, and every answer is compared with it.")
    own_files.today_box(settings)
    if "assignments" in settings.problem.answer_tables:
        st.caption("Or give the points a column for today's site, on the Data page.")
    st.button(
        "Take the answer above as today's plan",
        on_click=take,
        args=[settings, solved],
        disabled=solved is None,
    )


def _compare(settings: Settings, solved: Solved, before: Result) -> None:
    result = solved.result
    instance = under(solved.instance, result.parameters)
    left, right = st.columns(2, gap="medium")
    with left:
        _table(changes(instance, result))
    with right:
        _violations(settings, result, before)
        _moved(instance, result, before)
    notes = [note for note in result.notes if note.startswith(NOTES_BEGIN)]
    text.notes([*notes, *(settings.plans.today.notes if settings.plans.today else ())])


def _source(settings: Settings) -> str:
    plan = settings.plans.today
    if plan is None:
        return "Today's plan is in the points' columns."
    return (
        f"Today's plan is from {plan.source}."
        if plan.source
        else "You took today's plan from an answer."
    )


def _table(rows: Iterable[Change]) -> None:
    import pandas as pd

    def cells(row: Change) -> dict[str, str]:
        same = abs(row.change) <= _UNCHANGED * (row.today or 0)
        change = "0" if same else signed(row.change)
        return {
            "": _INDENT + row.what if row.is_part else row.what,
            "Today": "" if row.today is None else number(row.today),
            "Plan": "" if row.plan is None else number(row.plan),
            "Change": number(row.change) if row.today is None else change,
            "%": "" if same or row.fraction is None else f"{row.fraction:+.1%}".replace("-", "−"),
        }

    config = {
        name: st.column_config.TextColumn(width=width, alignment="right" if name else "left")
        for name, width in _WIDTHS.items()
    }
    table = pd.DataFrame(map(cells, rows))
    st.dataframe(table, hide_index=True, column_config=config, height="content")


def _violations(settings: Settings, result: Result, before: Result) -> None:
    if not (violations := todays_violations(result)):
        st.markdown("Today's plan keeps every limit.")
        return
    st.markdown(
        "**Today's plan breaks limits,** so it may cost less than any plan that keeps them."
    )
    text.bullets(violations)
    k = settings.values.get("k")
    count = len(before.open)
    is_exact = result.problem == "location-routing"
    if k and (count > k or (is_exact and 0 < count < k)):
        label = f"Compare at today's {plural(count, settings.problem.site)}"
        st.button(label, on_click=settings.set, args=["k", count])


def _moved(instance: Instance, result: Result, before: Result) -> None:
    if not (moved := result.details["baseline"].get("moved")):
        return
    problem = problem_named(result.problem)
    points = instance.index(moved).tolist()
    today, plan = (_sites_of(instance, each) for each in (before, result))
    table = {
        problem.client.capitalize(): [instance.label(point) for point in points],
        "Today": [today.get(point, "") for point in points],
        "Plan": [plan.get(point, "") for point in points],
    }
    verb = "changes" if len(moved) == 1 else "change"
    st.markdown(f"**{plural(len(moved), problem.client)} {verb} {problem.site}**")
    st.dataframe(table, hide_index=True, height=250 if len(moved) > 6 else "auto")


def _sites_of(instance: Instance, result: Result) -> dict[int, str]:
    """Each client's site, or its several, in words."""
    clients, sites, _ = served(instance, result)
    named: dict[int, list[str]] = {}
    for client, site in zip(clients.tolist(), sites.tolist(), strict=True):
        named.setdefault(client, []).append(instance.label(site))
    return {client: " and ".join(names) for client, names in named.items()}
