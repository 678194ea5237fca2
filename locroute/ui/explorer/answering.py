"""What stands between the title and the map: the verdict, the progress or a refusal."""

import html
from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from locroute.catalog import Problem, problem_named
from locroute.checking.bounds import awaits_check
from locroute.core import Instance, Result
from locroute.core.jit.compiling import compiling
from locroute.draw.runs.answer import sites_scene, tours_scene
from locroute.draw.scene.scene import Scene
from locroute.report.verdict import (
    Figure,
    readable,
    readable_bound,
    unbroken,
    verdict,
    verdict_html,
)
from locroute.roads.shapes import lacks_shapes
from locroute.ui import text
from locroute.ui.jobs import jobs, queues, solving
from locroute.ui.jobs.refining import Runs
from locroute.ui.jobs.solving import Solved
from locroute.ui.player import Film
from locroute.ui.session import address_bar

_PREVIEW_SECONDS = 2.0
_PATIENCE = 3.0  # Seconds for a quick answer. Showing its progress would draw the page twice.
_POLL = 1.0

_FIRST_TRIPS = "The first trips. The run goes on once the rest of the solver is compiled."


class Picture(NamedTuple):
    scene: Scene | Film
    solved: Solved | None = None
    stale: bool = False  # It shows the answer to an earlier question.
    refines: Film | None = None  # That of the first answer, whose place it takes.


def reopened(problem: Problem, instance: Instance, result: Result) -> Picture:
    """An answer that was found elsewhere. On roads, it may gain a note."""
    solved = solving.shown().get(problem.name)
    if solved is None or solved.result is not result:
        solved = Solved(instance, result)
        if lacks_shapes(instance, result):
            job = solving.start_shapes(instance, result)
            if not job.done:
                jobs.watch(job, stop_label="Stop")
                return Picture(solved.film, stale=True)
            solved = job.value or solved
    return present(solved)


def solve(problem: Problem, runs: Runs) -> Picture:
    instance, limit = runs.points.instance, runs.first_limit
    job = jobs.start(problem.name, runs.first())
    if limit <= solving.QUICK_TIME_LIMIT:
        job.wait_unless_compiling(_PATIENCE - job.age)
    second = f"{problem.name}.full"
    if job.value and job.value.provisional:
        return _refine(job.value, jobs.start(second, runs.refinement(job.value), wait=False), runs)
    if job.error and limit < runs.limit and not job.cancel.is_set():
        job, limit = jobs.start(second, runs.full()), runs.limit  # Perhaps it only lacked time.
    if job.value:
        return present(job.value)
    if job.done:
        text.error(job.error, problem)
    elif preview := _watch(job, problem, instance, limit):
        return Picture(preview)
    return meanwhile(problem, instance)


def meanwhile(problem: Problem, instance: Instance) -> Picture:
    """What to draw while there is no answer."""
    earlier = solving.shown().get(problem.name)
    if earlier and earlier.instance.digest == instance.digest:
        return Picture(earlier.film, stale=True)
    return Picture(sites_scene(instance, problem=problem.name))


def take_refined(problem: str) -> None:
    """Let go of the first answer. Until then, the whole page keeps to it."""
    if (first := solving.shown().get(problem)) and first.provisional:
        st.session_state["replaced"] = solving.shown().pop(problem)


def take_back() -> None:
    """The visitor began something with the first answer while the refined one was on its way."""
    if first := st.session_state.get("replaced"):
        solving.shown()[first.result.problem] = first


def note_as_shown(solved: Solved) -> None:
    solving.shown().pop(solved.result.problem, None)  # So that the newest comes last.
    solving.shown()[solved.result.problem] = solved


def present(
    solved: Solved, figures: Callable[[Instance, Result], list[Figure]] = verdict
) -> Picture:
    """Write the verdict, with the `figures` of the result. Its bound is checked meanwhile."""
    job = solving.start_check(solved) if awaits_check(solved.result) else None
    is_waiting = job is not None and not jobs.is_checked_at_once(job)
    if job and not is_waiting:
        solved = job.value or solved
    note_as_shown(solved)
    words = verdict_html(figures(solved.instance, solved.result), solved.result)
    if job and is_waiting:
        jobs.show_until_checked(words, job)
    else:
        st.html(words)
    return Picture(solved.film, solved)


def _refine(first: Solved, job: jobs.Job[Solved], runs: Runs) -> Picture:
    """Show the first answer, until the full run has ended and the visitor can spare it."""
    if job.done and solving.shown().get(runs.problem) is not first:
        if job.error:
            text.error(job.error)
        return present(job.value or first)._replace(refines=first.film)
    solving.shown()[runs.problem] = first
    in_page_run = True

    @st.fragment(run_every=queues.poll_interval(_POLL))
    def poll() -> None:
        nonlocal in_page_run
        if not in_page_run:
            job.wait(_POLL if job.cancel.is_set() else _POLL / 2)
        in_page_run = False
        ended = job.done
        value, remark = _outcome(first, job) if ended else _progress(first, job, runs.limit)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
            # mount.js looks for `lr-ready`, and asks for that answer once it would disturb nothing.
            st.html(
                f'<div class="lr-refining{" lr-ready" * ended}" title="{html.escape(remark)}">'
                f"<span>{value}</span><span>{unbroken(html.escape(remark))}</span></div>"
            )
            if not ended:
                hint = "End the search, and keep the best answer so far."
                stopping = job.cancel.is_set()
                st.button("Stop", "stop", hint, on_click=job.cancel.set, disabled=stopping)
            elif st.button("Show it", "refined"):
                take_refined(runs.problem)
                address_bar.stay()
                st.rerun()

    with st.container(horizontal=True, vertical_alignment="center", key="refining"):
        st.html(verdict_html(verdict(first.instance, first.result, timed=False), first.result))
        with st.container(width=290):
            poll()
    return Picture(first.film, first)


def _progress(first: Solved, job: jobs.Job[Solved], limit: float) -> tuple[str, str]:
    if job.cancel.is_set():
        return "First answer", "stopping the search"
    if job.waiting:
        return "First answer", "waiting for its turn to be refined"
    if compiling.running:
        return "First answer", "compiling, which happens only once"
    at, known = job.progress, first.result
    cost = known.cost if at.cost is None else min(at.cost, known.cost)
    bounds = [bound for bound in (at.bound, known.lower_bound) if bound is not None]
    clock = f" {job.seconds:.0f} of {limit:g} s" if limit > queues.SHORT_SECONDS else "…"
    floor = f", lower bound {readable_bound(max(bounds))}" if bounds else ""
    return f"First answer. Refining{clock}", f"best {readable(cost)}{floor}"


def _outcome(first: Solved, job: jobs.Job[Solved]) -> tuple[str, str]:
    was, now = readable(first.result.cost), readable((job.value or first).result.cost)
    has_a_cost = problem_named(first.result.problem).has_a_cost(first.result.parameters)
    verb = "it costs" if has_a_cost else "its value is"
    return "The final answer is ready", f"{verb} {'the same' if now == was else now}"


def _watch(
    job: jobs.Job[Solved], problem: Problem, instance: Instance, limit: float
) -> Scene | None:
    """Show the progress. Once a job has run for a while, return its best sites so far."""
    at, drawn = job.progress, job.seconds

    def waits_with_trips() -> bool:
        """The paper's trips are ready long before the search that shortens them is compiled."""
        return bool(job.progress._tours) and compiling.running

    has_trips = bool(at._tours) and waits_with_trips()

    def better() -> bool:
        if not has_trips and waits_with_trips():
            return True
        fresh = job.progress.sites is not None and (
            job.progress.cost != at.cost or drawn < _PREVIEW_SECONDS
        )
        # Each preview costs a drawing, so they grow rarer on large maps and in long runs.
        pause = max(_PREVIEW_SECONDS * max(1, len(instance) / 20_000), drawn / 2)
        return fresh and job.seconds - drawn > pause

    jobs.watch(job, limit, better)
    if has_trips and at.sites is not None:
        return tours_scene(instance, at.sites, at._tours, _FIRST_TRIPS, problem.name)
    if at.sites is None or drawn < _PREVIEW_SECONDS:
        return None
    caption = "The best sites so far, and the points nearest to each."
    return sites_scene(instance, at.sites, caption, problem.name)
