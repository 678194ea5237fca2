"""Algorithms side by side on one instance."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from locroute.catalog import Algorithm
from locroute.core import Result
from locroute.core.text import number
from locroute.draw.runs.answer import sites_scene
from locroute.report.verdict import verdict, verdict_html
from locroute.study.best_bound import with_best_bound
from locroute.ui import player, text
from locroute.ui.compare.parts import Body, Study, explorer_button, require, some_of
from locroute.ui.jobs import jobs, queues, solving
from locroute.ui.jobs.solving import Solved

_ABREAST = 3
_MAP_HEIGHT = "clamp(260px, 100vh - 486px, 115cqw)"


def sidebar(study: Study) -> Body:
    algorithms = study.algorithms(some_of(study.fitting(), _ABREAST))
    study.ask(study.keywords(algorithms), algorithms)
    return partial(_show, study, algorithms)


def _show(study: Study, algorithms: Sequence[Algorithm]) -> None:
    require(algorithms)
    with st.container(key="status"):
        ended = _solve_in_turn(study, algorithms)
        answers = {name: job.value for name, job in ended.items() if job.value}
        if len(ended) == len(algorithms):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(_ranking(study, [solved.result for solved in answers.values()]))
                jobs.offer_to_run_again("algorithms")
                answers = _with_checked_bounds(answers)
    abreast = 2 if len(algorithms) == 4 else min(_ABREAST, len(algorithms))
    for first in range(0, len(algorithms), abreast):
        for column, entry in zip(st.columns(abreast), algorithms[first:], strict=False):
            job = ended.get(entry.name)
            with column:
                _card(study, entry, answers.get(entry.name), job.error if job else None)


def _with_checked_bounds(answers: dict[str, Solved]) -> dict[str, Solved]:
    """Each answer with the best bound of all. Until that is checked, each keeps its own."""
    results = [solved.result for solved in answers.values()]

    def check(cancel: threading.Event, _: object) -> dict[str, Solved]:
        checked = {}
        for name, solved in answers.items():
            result = with_best_bound(solved.result, results)
            if result is not solved.result:
                solved = replace(solved, result=result)
            checked[name] = solved if cancel.is_set() else solved.checked
        return checked

    task = jobs.Task(tuple(answers.values()), check, queues.CHECKING)
    job = jobs.start("check", task, wait=False)
    if not jobs.is_checked_at_once(job):
        jobs.show_until_checked("", job)
        return answers
    return job.value or answers


def _solve_in_turn(study: Study, algorithms: Sequence[Algorithm]) -> Mapping[str, jobs.Job[Solved]]:
    """The jobs that have ended. They take turns, or each would lengthen the others' times."""
    started: dict[str, jobs.Job[Solved]] = {}
    job = None
    for entry in algorithms:
        values = {
            name: value
            for name, value in study.values.items()
            if name in (*entry.keywords, "time_limit") or study.parameter(name).constraint
        }
        task = solving.task(study.problem.name, study.points, entry.name, values)
        job = started[entry.name] = jobs.start(f"compare.{entry.name}", replace(task, after=job))
    ended = {name: job for name, job in started.items() if job.done}
    if running := [job for name, job in started.items() if name not in ended]:
        jobs.watch(running[0], others=running[1:])
    return ended


def _ranking(study: Study, results: Sequence[Result]) -> str:
    """Who is cheapest among those that keep the limits, and how far the others are behind."""

    def title(result: Result) -> str:
        return f"**{text.as_text(study.problem.algorithm(result.algorithm).title)}**"

    ended = [result for result in results if result.stopped != "cancelled"]
    fair = sorted((result for result in ended if result.strict), key=lambda result: result.cost)
    least = fair[0].cost if fair else 0.0
    winners = [result for result in fair if result.cost <= least * (1 + 1e-9)]
    has_a_cost = study.problem.has_a_cost(study.values)
    if len(winners) == len(results) > 1:
        alike = "cost the same" if has_a_cost else "are equally good"
        return f"{'Both' if len(results) == 2 else 'All'} {alike} here."
    best = f"{'is' if len(winners) == 1 else 'are'} {'cheapest' if has_a_cost else 'best'}"
    parts = [f"{' and '.join(map(title, winners))} {best}."] if fair and len(ended) > 1 else []
    for result in fair[len(winners) :]:
        behind = f"{number(100 * (result.cost / least - 1))}% " if least else ""
        worse = f"costs {behind}more" if has_a_cost else f"is {behind}worse"
        parts.append(f"{title(result)} {worse}.")
    for result in results:
        if result.stopped == "cancelled":
            parts.append(f"{title(result)} was stopped, so it is not ranked.")
        elif not result.strict:
            parts.append(f"{title(result)} breaks a limit, so it is not ranked.")
    return " ".join(parts)


def _card(study: Study, entry: Algorithm, solved: Solved | None, error: str | None) -> None:
    st.markdown(f"**{text.as_text(entry.title)}**", help=text.as_text(entry.summary))
    with st.container(key=f"figures-{entry.name}"):
        if solved:
            st.html(verdict_html(verdict(study.instance, solved.result)))
        elif error:
            text.error(error, study.problem)
        else:
            st.caption("Not solved yet.")
    player.show(
        solved.film if solved else sites_scene(study.instance, problem=study.problem.name),
        f"compare.map.{entry.name}",
        view=study.points.view,
        height=_MAP_HEIGHT,
        compact=True,
    )
    if solved:
        given = study.values | {"algorithm": entry.name}
        explorer_button(study, study.points, given, entry.name, solved.result)
        text.notes(solved.result.notes, study.problem)
