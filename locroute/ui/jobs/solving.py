"""Solving for a page: in the background, and only once for a whole class."""

import json
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from locroute.catalog import solve
from locroute.checking.bounds import with_checked_bound
from locroute.core import Instance, Progress, Result
from locroute.core.caching import cached_property
from locroute.core.run.budget import DEFAULT_TIME_LIMIT
from locroute.draw.proofs.chapter import scene_with_proof
from locroute.report.verdict import has_proof_chapter
from locroute.roads.shapes import with_shapes
from locroute.ui import hosting
from locroute.ui.jobs import jobs, queues
from locroute.ui.jobs.answers import Answers
from locroute.ui.player import Film
from locroute.ui.session.document import Points

MAX_TIME_LIMIT = 600.0

# On a small input `best` has its answer long before it is sure of it. This is its limit wherever
# the visitor waits for the end of a run, as in a comparison.
QUICK_TIME_LIMIT = 1.0
_SHARED_ANSWERS, _OWN_ANSWERS = 64, 16
_IDLE_PORTION = 0.2  # A run that had no processor for more of its time than this was starved.

# Drawing needs the interpreter throughout, so small first answers are ready sooner one by one.
# No job of low priority takes this lock: it would keep them waiting.
_drawing = threading.Lock()


@dataclass(frozen=True, eq=False)
class Solved:
    instance: Instance  # On roads, a copy with the shapes of this answer's trips.
    result: Result
    starved: bool = False  # The server was busy, so the same time limit may give a better answer.
    provisional: bool = False  # A first answer, which a full run may improve.

    @cached_property
    def film(self) -> Film:
        return Film(scene_with_proof(self.instance, self.result))

    @cached_property
    def checked(self) -> "Solved":
        """This, with its certificate checked, which may take seconds."""
        solved = replace(self, result=with_checked_bound(self.instance, self.result))
        is_alike = has_proof_chapter(solved.result) == has_proof_chapter(self.result)
        vars(solved)["film"] = self.film if is_alike else solved.film
        return solved


def _answers(size: int) -> Answers[Solved]:
    return Answers(size, worth_keeping=lambda solved: not solved.starved)


_shared = _answers(_SHARED_ANSWERS)


def time_limit(instance: Instance, algorithm: str, values: Mapping[str, Any]) -> float:
    """The limit that the visitor set, or one that suits the instance."""
    if values.get("time_limit") is not None:
        return min(values["time_limit"], MAX_TIME_LIMIT)
    quick = algorithm == "best" and len(instance) <= queues.SMALL_POINTS
    return QUICK_TIME_LIMIT if quick else DEFAULT_TIME_LIMIT


def start(
    slot: str, problem: str, points: Points, algorithm: str, values: Mapping[str, Any]
) -> jobs.Job[Solved]:
    """The job that solves this. It begins anew whenever anything in the question changes."""
    return jobs.start(slot, task(problem, points, algorithm, values))


def task(
    problem: str, points: Points, algorithm: str, values: Mapping[str, Any]
) -> jobs.Task[Solved]:
    instance = points.instance
    limit = time_limit(instance, algorithm, values)
    parameters = {**values, "time_limit": limit}
    key = json.dumps(
        [instance.digest, instance.title, problem, algorithm, parameters], sort_keys=True
    )
    work = work_of(instance, search(problem, instance, algorithm, parameters))
    queue = queues.queue_for(len(instance), limit)
    if queue is not queues.SMALL:
        return jobs.Task(key, work, queue)
    return jobs.Task(key, work, queue, shortcut=partial(answers_for(points).get, key))


def search(
    problem: str, instance: Instance, algorithm: str, values: Mapping[str, Any]
) -> Callable[..., Result]:
    """On one core: the others are for the other visitors."""
    return partial(solve, problem, instance, algorithm, threads=1, **values)


def answers_for(points: Points) -> Answers[Solved]:
    """Only points that anyone can make from a link are shared. The rest go with their session."""
    if points.address:
        return _shared
    return st.session_state.setdefault("answers", _answers(_OWN_ANSWERS))


def shown() -> dict[str, Solved]:
    """By problem, the answer that its page showed last. The newest comes last."""
    return st.session_state.setdefault("shown", {})


def start_check(solved: Solved) -> jobs.Job[Solved]:
    """The job that checks an answer's lower bound."""
    task = jobs.Task(solved, lambda cancel, progress: solved.checked, queues.CHECKING)
    return jobs.start("check", task, wait=False)


def start_shapes(instance: Instance, result: Result) -> jobs.Job[Solved]:
    """The job that finds the roads of an answer that was solved elsewhere."""
    key = json.dumps([instance.digest, result.to_dict()])
    return jobs.start("shapes", jobs.Task(key, work_of(instance, lambda **_: result), queues.SMALL))


def work_of(
    instance: Instance, search: Callable[..., Result], first: bool = False
) -> jobs.Work[Solved]:
    """`search` takes the keywords `cancel` and `progress`. A `first` run is a short one."""

    def work(cancel: threading.Event, progress: Callable[[Progress], None]) -> Solved:
        before = _idle_clock()
        result = search(cancel=cancel, progress=progress)
        idle = _idle_clock() - before
        cut = result.stopped == "time-limit"
        solved = Solved(
            *with_shapes(instance, result, hosting.offered().roads, cancel),
            starved=cut and not first and idle > _IDLE_PORTION * result.seconds,
            provisional=cut and first,
        )
        if not cancel.is_set():  # After that, it is wanted either at once or not at all.
            with _drawing if first and len(instance) <= queues.SMALL_POINTS else nullcontext():
                _ = solved.film  # Drawn here, where it does not hold up the page.
        return solved

    return work


def _idle_clock() -> float:
    """It runs while this thread has no processor. Waiting for HiGHS counts too, to be safe."""
    return time.monotonic() - time.thread_time()
