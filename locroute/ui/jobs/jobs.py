"""Work that runs beside the page, where a widget change cannot kill it and Stop can reach it."""

import functools
import gc
import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import streamlit as st

from locroute.core import Infeasible, InputError, Progress
from locroute.core.jit.compiling import clock, compiling
from locroute.report.verdict import status
from locroute.ui.jobs import queues
from locroute.ui.session import address_bar, browsers
from locroute.ui.session.streamlit_internals import is_connected, running_server, this_tab
from locroute.ui.text import as_text

T = TypeVar("T")

# Work is given a way to see a cancel and a way to report progress, as `solve` takes them.
Work = Callable[[threading.Event, Callable[[Progress], None]], T]

# Given the way to do the work, and the job's `cancel`, this may get the value some other way.
Shortcut = Callable[[Callable[[], T], threading.Event], T]

_GIVE_WAY = 5  # On a busy machine, a large job gets a third of the time that a small one does.
_PATIENCE = 0.35  # Seconds that the page waits for a new job before it shows progress instead.
_CHECK_PATIENCE = 0.15  # Seconds for a quick check of a bound. A slow one draws the page again.
_POLL = 0.4
_SLOW_POLL = 1.0  # Each poll costs the browser a tenth of a second, which compiling could use.
_LONG_SECONDS = 30
_STOPPING = 1.0  # Seconds that a stopped job may take before the page says that it is stopping.
_ABSENCE = 20.0  # Seconds without a connection after which a tab counts as closed.

_QUEUED = "Waiting: other jobs are running, and this one has its turn when one of them ends."
_ASKED_ALREADY = "Waiting: the same question is being solved already."


@dataclass(frozen=True)
class Task(Generic[T]):
    key: Hashable  # The whole question.
    work: Work[T]
    queue: queues.JobQueue
    # Work of unknown length that can wait whenever it reports. If it lasts, it changes queue.
    open_ended: bool = False
    shortcut: Shortcut[T] | None = None
    after: "Job[Any] | None" = None  # It waits for this one to end, or for Stop.


@dataclass(frozen=True)
class Counted(Progress):
    """The progress of work that knows how much of it is `done`, from 0 to 1."""

    done: float = 0.0


class _Abandoned(Exception):
    """Nobody wants this job any more, and it has not begun."""


class Job(Generic[T]):
    """Once it is `done`, it has a `value` or an `error`; both are None if it never began.

    Setting `cancel` asks for the best so far. A job that is still waiting then runs out of turn,
    which takes only as long as its first answer.
    """

    def __init__(
        self, task: Task[T], visitor: str, present: Callable[[], bool] = lambda: True
    ) -> None:
        self.key = task.key
        self.value: T | None = None
        self.error: str | None = None
        self.progress = Progress(0.0, "Starting")
        self.waiting = ""  # What for.
        self.cancel = threading.Event()
        self._abandoned = False
        self._ticket, self._queue = queues.Ticket(visitor), task.queue
        self._open_ended = task.open_ended
        self._asked, self._began = time.monotonic(), clock()
        self._finished = threading.Event()
        threading.Thread(target=self._run, args=(task,), daemon=True).start()
        threading.Thread(target=self._end_with_tab, args=(present,), daemon=True).start()

    @property
    def done(self) -> bool:
        return self._finished.is_set()

    @property
    def abandoned(self) -> bool:
        """Whether it was ended, not by Stop, but because nobody seemed to want it any more."""
        return self._abandoned

    @property
    def stopped(self) -> bool:
        return self.done and self.cancel.is_set()

    @property
    def seconds(self) -> float:
        return 0.0 if self.waiting else clock() - self._began

    @property
    def age(self) -> float:
        """Seconds since it was asked for, with any waiting and compiling."""
        return time.monotonic() - self._asked

    def wait(self, seconds: float) -> bool:
        return self._finished.wait(seconds)

    def wait_unless_compiling(self, seconds: float) -> None:
        """Compiling takes long, so a page had better show its points meanwhile."""
        until = time.monotonic() + seconds
        while not (self.done or compiling.running) and time.monotonic() < until:
            self.wait(queues.GLANCE)

    def abandon(self) -> None:
        self._abandoned = True
        self.cancel.set()

    def _run(self, task: Task[T]) -> None:
        if task.queue is not queues.SMALL and sys.platform == "linux":
            os.nice(_GIVE_WAY)  # There, this applies to the one thread.
        work = functools.partial(self._in_turn, task.work)
        try:
            while task.after and not task.after.wait(queues.GLANCE) and not self.cancel.is_set():
                self.waiting = _QUEUED
            self.waiting = _ASKED_ALREADY if task.shortcut else ""
            self.value = task.shortcut(work, self.cancel) if task.shortcut else work()
        except _Abandoned:
            pass
        except (InputError, Infeasible) as refusal:
            self.error = str(refusal)
        except Exception as fault:
            logging.getLogger(__name__).exception("A job failed")
            self.error = f"This is a fault in locroute ({fault!r}). Try another algorithm."
        finally:
            self._finished.set()
        _collect_now_and_then()

    def _in_turn(self, work: Work[T]) -> T:
        try:
            self._wait_for_a_turn()
            if self._abandoned:
                raise _Abandoned
            self._began = clock()
            return work(self.cancel, self._report)
        finally:
            self._queue.leave(self._ticket)

    def _wait_for_a_turn(self) -> None:
        self.waiting = _QUEUED
        self._queue.enter(self._ticket, self.cancel.is_set)
        self.waiting = ""

    def _report(self, progress: Progress) -> None:
        self.progress = progress
        if (
            self._open_ended
            and self._queue is not queues.LONG
            and self.seconds > queues.SHORT_SECONDS
        ):
            self._queue.leave(self._ticket)
            self._queue = queues.LONG
            self._wait_for_a_turn()

    def _end_with_tab(self, present: Callable[[], bool]) -> None:
        """Ask the server, not the page: a hidden tab stops polling but is still wanted."""
        seen = time.monotonic()
        while not self._finished.wait(0.5):
            if present():
                seen = time.monotonic()
            elif time.monotonic() - seen > _ABSENCE:
                self.abandon()


def start(slot: str, task: Task[T], wait: bool = True) -> Job[T]:
    """The visitor's job in this slot. A new key ends the old job and starts this task."""
    jobs = _jobs()
    st.session_state.setdefault("jobs.asked", set()).add(slot)
    if slot not in jobs or jobs[slot].key != task.key or jobs[slot].abandoned:
        if slot in jobs:
            jobs[slot].abandon()
        jobs[slot] = Job(task, browsers.current().token, _presence())
        if wait and (task.after is None or task.after.done):
            jobs[slot].wait_unless_compiling(_PATIENCE)
    return jobs[slot]


@contextmanager
def only_those_asked_for() -> Iterator[None]:
    """Around a run of the page. A job that the page no longer shows is given up."""
    asked: set[str] = set()
    st.session_state["jobs.asked"] = asked
    try:
        yield  # A run that Streamlit interrupts, which is no `Exception`, leaves it to the next.
    except Exception:
        _keep_only(asked)
        raise
    _keep_only(asked)


def _keep_only(slots: set[str]) -> None:
    jobs = _jobs()
    for slot in [slot for slot, job in jobs.items() if slot not in slots and not job.done]:
        jobs.pop(slot).abandon()


def _jobs() -> dict[str, Job[Any]]:
    return st.session_state.setdefault("jobs", {})


def watch(
    job: Job[Any],
    limit: float | None = None,
    news: Callable[[], bool] = lambda: False,
    others: Sequence[Job[Any]] = (),
    stop_label: str = "Stop and keep best",
) -> None:
    """Show a running job's progress and its Stop button. Reruns the page at its end, or on `news`.

    `limit` is the number of seconds that fill the bar. Stop reaches the `others` too.
    """
    first = True
    is_slow = compiling.running or (limit or 0) > _LONG_SECONDS
    pace = max(queues.poll_interval(_POLL), _SLOW_POLL if is_slow else _POLL)

    def stop() -> None:
        for each in (job, *others):
            each.cancel.set()

    @st.fragment(run_every=pace)
    def poll() -> None:
        nonlocal first
        # The first call is part of the page's own run, which must go on to draw the rest.
        if not first and (job.wait(_STOPPING if job.cancel.is_set() else _POLL / 2) or news()):
            address_bar.stay()
            st.rerun()
        first = False
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            share = job.seconds / limit if limit else job.seconds / (job.seconds + 5)
            share = job.progress.done if isinstance(job.progress, Counted) else share
            st.progress(min(1.0, max(0.0, share)), as_text(_describe(job)))
            st.button(
                stop_label,
                key=f"stop.{id(job)}",
                on_click=stop,
                disabled=job.cancel.is_set(),
            )

    poll()


def is_checked_at_once(job: Job[Any]) -> bool:
    return job.wait(_CHECK_PATIENCE - job.age)


def show_until_checked(html: str, job: Job[Any]) -> None:
    """Show this while a job checks a bound, and rerun the page at its end."""
    in_page_run = True

    @st.fragment(run_every=queues.poll_interval(_POLL))
    def poll() -> None:
        nonlocal in_page_run
        if not in_page_run and job.done:
            address_bar.stay()
            st.rerun()
        in_page_run = False
        st.html(f'<div class="lr-checking">{html}</div>')

    poll()


def offer_to_run_again(key: str, slots: Collection[str] | None = None) -> None:
    """A button, if Stop has ended a job in these slots; or in any that the page has asked for."""
    jobs = _jobs()
    slots = st.session_state.get("jobs.asked", set()) if slots is None else slots
    stopped = [slot for slot in slots if slot in jobs and jobs[slot].stopped]

    def forget() -> None:
        for slot in stopped:
            jobs.pop(slot, None)

    if stopped:
        st.button("Run again", f"again.{key}", on_click=forget, icon=":material/refresh:")


def _describe(job: Job[Any]) -> str:
    if job.waiting and not compiling.running:  # Otherwise that is what it waits for.
        return job.waiting
    at = replace(job.progress, phase="Stopping") if job.cancel.is_set() else job.progress
    return status(at)


def _presence() -> Callable[[], bool]:
    server = running_server()
    tab = this_tab()
    if not (server and tab):
        return lambda: True
    return lambda: is_connected(server, tab)


_last_collection = time.monotonic()


def _collect_now_and_then() -> None:
    """Streamlit's collection after each run is switched off, and cycles hold large arrays."""
    global _last_collection
    if time.monotonic() - _last_collection > 30:
        _last_collection = time.monotonic()
        gc.collect()
