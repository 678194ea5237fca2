"""The page that every problem shares: controls, verdict, player, tables and downloads."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from locroute.catalog import Problem, problem_named
from locroute.core import InputError, Result
from locroute.core.checks import one_of
from locroute.study import continuing
from locroute.ui import loading, player, shell, text
from locroute.ui.explorer import (
    answering,
    hands_on,
    one_site,
    own_answer,
    own_depots,
    own_files,
    own_sites,
    replaying,
    roads,
    underlay,
)
from locroute.ui.explorer.answering import Picture
from locroute.ui.explorer.pricing import Pricing
from locroute.ui.jobs import jobs
from locroute.ui.jobs.refining import Runs
from locroute.ui.jobs.solving import Solved
from locroute.ui.session import address_bar, link_contents, links, state
from locroute.ui.session.document import Points, new_tag
from locroute.ui.session.plans import Brought
from locroute.ui.session.state import Settings
from locroute.ui.widgets import columns, controls, fleet, picker
from locroute.ui.widgets.picker import Example
from locroute.ui.widgets.syncing import synced

_TOOLS = {
    "look": "Look",
    "edit": "Edit points",
    "place": "Place depots",
    "shift": "Edit trips",
    own_sites.TOOL: "Choose sites",
}

_Tabs = Mapping[str, Callable[[Solved], None]]


@dataclass(frozen=True)
class _Question:
    problem: Problem
    points: Points
    settings: Settings
    values: dict[str, Any]
    own: Brought | None  # The visitor's answer, if the page shows that.
    chosen_sites: Any  # The place for their field, which waits for the answer; or None.


def show(
    examples: Sequence[Example],
    *,
    how: str | Mapping[str, str],
    offer: Collection[str] = (),
    tabs: _Tabs | Callable[[str], _Tabs] | None = None,
    remark: Callable[[Settings, Solved], None] | None = None,
) -> None:
    """Run an explorer page for the problems of these examples; each opens on its first example.

    `how` is the Markdown under "How it works", perhaps by problem. `offer` names the columns that
    the sidebar can fill (see `columns.show`). `tabs` adds the page's own views of an answer, each
    drawn only while it is open; it may be a function of the problem's name. `remark` may put a few
    words on the answer, or a button, beside the title.
    """
    shell.enter()
    _follow_link(examples)
    with st.sidebar:
        question = _sidebar(examples, offer)
    problem, points, settings = question.problem, question.points, question.settings
    state.visitor().explored = problem.name
    words = {"problem": problem.name} if len(_problems(examples)) > 1 else {}
    words["algorithm"] = settings.algorithm
    placed = settings.choices.placed if _tool(problem) == "place" else ()
    links.publish(points, words, question.values, settings, placed)

    heading = st.container(horizontal=True, vertical_alignment="center")
    with heading:
        st.title(problem.title, anchor=False, help=problem.objective)
        beside_title = st.empty() if remark else None
        again = st.empty()
        tool = _tools(problem)
    below_title = st.container(horizontal=True, vertical_alignment="center", key="purpose")
    if not question.own:
        with below_title:
            shell.introduce(problem.question)
    fleet.if_open(settings)  # Above the verdict, whose height changes with each edit.
    with st.container(key="status"):
        _show_refusal(question, tool)
        (scene, solved, stale, refines), priced = _answer(question, tool)
    if question.own:
        with below_title:
            own_answer.banner(settings, question.own, priced, solved)
    if question.chosen_sites:
        with question.chosen_sites:
            own_sites.field(points, settings, solved)
    with again:
        _offer_to_solve_again(question, solved)
    player.show(
        scene,
        f"map.{problem.page}",
        view=points.view,
        stale=stale,
        refines=refines,
        start=0 if question.values.get("start") and tool != "place" else -1,
        linked=_linked(settings, solved),
        hands=hands_on.options(tool, problem, points.instance, settings),
        kept=underlay.options(settings, solved),
        on_action=functools.partial(_act, problem, _suited(examples, problem.name), solved),
    )
    if remark and beside_title and solved:
        with beside_title:
            remark(settings, solved)
    # These load pandas and the exports, for which a fresh server's first map should not wait.
    loading.pause_for_the_first_map()
    from locroute.ui.explorer import details
    from locroute.ui.widgets.downloads import downloads

    with heading:
        downloads(solved)
    how = how if isinstance(how, str) else how[problem.name]
    own_tabs = tabs(problem.name) if callable(tabs) else tabs
    details.show(problem, settings, solved, how, own_tabs or {})


def _linked(settings: Settings, solved: Solved | None) -> dict[str, Any]:
    """What address.js needs. A link's step is one of the final run, so it waits for that."""
    linked: dict[str, Any] = {"replayable": replaying.is_offered(settings)}
    if moment := state.visitor().moments.get(settings.problem.name):
        tag, (step, view) = moment
        is_final = bool(solved and not solved.provisional)
        linked["opening"] = {"tag": tag, "step": step, "view": view, "isDue": is_final}
    return linked


def _problems(examples: Sequence[Example]) -> list[str]:
    return list(dict.fromkeys(example.problem for example in examples))


def _suited(examples: Sequence[Example], problem: str) -> list[Example]:
    return [example for example in examples if example.problem == problem]


def _in_use(problem: Problem, suited: Sequence[Example]) -> tuple[Points, Settings]:
    points, example = picker.current(suited)
    return points, state.settings(problem, points, example.parameters if example else None)


def _follow_link(examples: Sequence[Example]) -> None:
    if not (query := address_bar.arriving(ignoring=link_contents.OF_THE_PLAYER)):
        return
    try:
        name = one_of(
            "problem", query.get("problem", [examples[0].problem])[-1], _problems(examples)
        )
        problem = problem_named(name)
        suited = _suited(examples, name)
        named = "data" in query
        given = link_contents.parameters_in(query)
        suggested = link_contents.suggested_in(query)
        moment = link_contents.moment_in(query)
        with links.following():
            picker.open_link(query, suited)
            points, example = picker.current(suited)
            # A link that names its points is complete; one that does not adjusts the example.
            base = dict(example.parameters) if example and not named else {}
            if "algorithm" in base and not problem.algorithm(base["algorithm"]).is_for(given):
                del base["algorithm"]
            whole = bool(named and given)
            settings = state.configure(problem, points, {**base, **given}, whole, suggested)
            own_depots.follow(settings, link_contents.placed_in(query), is_whole=whole)
        state.visitor().moments.pop(name, None)
        if moment != link_contents.Moment():
            state.visitor().moments[name] = new_tag(), moment
        state.visitor().problem_on[problem.page] = name
    except InputError as refusal:
        st.session_state["refusal"] = f"The link could not be followed. {refusal}", None


def _sidebar(examples: Sequence[Example], offer: Collection[str]) -> _Question:
    names, problem_on = _problems(examples), state.visitor().problem_on
    page = problem_named(names[0]).page
    problem = problem_named(problem_on.get(page, names[0]))
    if len(names) > 1:
        synced(
            st.selectbox,
            "Problem",
            f"{page}.problem",
            problem.name,
            functools.partial(problem_on.__setitem__, page),
            options=names,
            format_func=lambda name: problem_named(name).title,
            filter_mode=None,
        )
    suited = _suited(examples, problem.name)
    picker.show(suited)
    points, settings = _in_use(problem, suited)
    roads.switch(points)
    is_placing = _tool(problem) == "place"
    with st.container():
        if is_placing:
            own_depots.field(points, settings)
        chosen_sites = st.empty() if _tool(problem) == own_sites.TOOL else None
    problem = controls.objective(problem, settings)
    own = None if is_placing else settings.plans.own
    if own:
        values = own_answer.sidebar(problem, points, settings, own)
    else:
        controls.algorithm(problem, settings)
        values = controls.parameters(problem, points.instance, settings)
    if "depot_cost" in values:
        one_site.show(points, settings)
    columns.show(points, offer)
    own_files.answer_box(settings)
    return _Question(problem, points, settings, values, own, chosen_sites)


def _tools_of(problem: Problem) -> list[str]:
    applies = {"place": problem.name in continuing.PROBLEMS, "shift": "trips" in problem.tables}
    applies[own_sites.TOOL] = bool(problem.objectives)
    return [tool for tool in _TOOLS if applies.get(tool, True)]


def _tool(problem: Problem) -> str:
    return state.visitor().tool if state.visitor().tool in _tools_of(problem) else "look"


def _tools(problem: Problem) -> str | None:
    tool = _tool(problem)
    with st.empty():  # It keeps the tools in their place, and so keeps their focus.
        controls.undo_button()
    synced(
        st.segmented_control,
        "What a click on the map does",
        "tool",
        tool,
        functools.partial(setattr, state.visitor(), "tool"),
        options=_tools_of(problem),
        format_func=_TOOLS.__getitem__,
        required=True,
        label_visibility="collapsed",
    )
    return None if tool == "look" else tool


def _show_refusal(question: _Question, tool: str | None) -> None:
    """A refused link or edit stays in view until the visitor changes something."""
    if held := st.session_state.pop("refusal", None):
        message, then = held
        settings = question.settings
        now = question.points.instance, settings.algorithm, question.values, settings.plans, tool
        if then in (None, now):
            st.session_state["refusal"] = message, now
            text.error(message)


def _answer(question: _Question, tool: str | None) -> tuple[Picture, Result | None]:
    """What to draw; and the visitor's own answer, once that is priced."""
    problem, points, settings = question.problem, question.points, question.settings
    if roads.waiting(points):
        return answering.meanwhile(problem, points.instance), None
    if tool == "place":
        solved, scene = own_depots.show(problem, points, settings, question.values)
        return Picture(scene, solved), None
    pricing = Pricing(problem, points.instance, question.values, settings.plans)
    if question.own:
        return own_answer.answer(pricing, question.own)
    picture = _found(question)
    if picture.solved and not picture.solved.result._reopened:
        pricing.remember(picture.solved.result)
    return picture, None


def _found(question: _Question) -> Picture:
    problem, points, settings = question.problem, question.points, question.settings
    if not (reopened := settings.choices.reopened):
        today = settings.plans.today
        values = question.values | ({"baseline": today.answer} if today else {})
        return answering.solve(problem, Runs(problem.name, points, settings.algorithm, values))
    shown = replaying.with_its_run(settings, reopened)
    picture = answering.reopened(problem, points.instance, shown)
    if picture.solved and picture.solved.result is not reopened:
        settings.reopen(picture.solved.result)
    return picture


def _offer_to_solve_again(question: _Question, solved: Solved | None) -> None:
    settings = question.settings
    if solved and settings.choices.reopened and not (question.own or solved.result.trace):
        hint = "This answer came without its steps. A new run takes its place, and can be watched."
        st.button("Solve again", help=hint, on_click=settings.reopen, args=[None])
    else:
        jobs.offer_to_run_again("answer")


def _act(
    problem: Problem, suited: Sequence[Example], solved: Solved | None, action: dict[str, Any]
) -> None:
    """Several actions may arrive together. Each acts on the points as the last one left them."""
    try:
        match action["action"]:
            case "refine":
                answering.take_refined(problem.name)
            case "take back":
                answering.take_back()
            case "place" if problem.objectives:
                own_sites.toggle(*_in_use(problem, suited), action["id"], solved)
            case "place":
                own_depots.toggle(*_in_use(problem, suited), action["id"], solved)
            case "shift":
                own_answer.shift(*_in_use(problem, suited), solved, action)
            case "keep":
                from locroute.ui.explorer import kept

                kept.keep(_in_use(problem, suited)[1], solved)
            case "replay":
                replaying.ask(_in_use(problem, suited)[1])
            case "lift":
                underlay.choose(None)
            case _:
                hands_on.act(*_in_use(problem, suited), action)
    except InputError as refusal:
        st.session_state["refusal"] = str(refusal), None
