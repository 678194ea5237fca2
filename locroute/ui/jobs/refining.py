"""Answer first, refine after: a short run of `best` for the page, and then the full one.

The full run starts afresh, so that it is the same run as on the command line.
"""

import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from locroute.checking import verify_as_measured
from locroute.core import Infeasible, Progress, Result
from locroute.core.run.best_bound import unbounded_in, with_bound
from locroute.core.run.budget import DEFAULT_TIME_LIMIT
from locroute.core.text import number
from locroute.ui.jobs import jobs, queues, solving
from locroute.ui.jobs.solving import Solved
from locroute.ui.session.document import Points

FIRST_SECONDS = 0.1  # At least.
_POINTS_A_SECOND = 5_000  # More points get a longer first run,
_MOST_POINTS = 20_000  # up to so many. Beyond, drawing twice would take too long.
_LEAST_RATIO = 5  # A full run must be so many times as long as the first, or there is just one.


@dataclass(frozen=True)
class Runs:
    """The tasks that answer one question. The `first` may find that no other is needed."""

    problem: str
    points: Points
    algorithm: str
    values: Mapping[str, Any]

    @property
    def limit(self) -> float:
        given = self.values.get("time_limit")
        return DEFAULT_TIME_LIMIT if given is None else min(given, solving.MAX_TIME_LIMIT)

    @property
    def first_limit(self) -> float:
        size = len(self.points.instance)
        short = max(FIRST_SECONDS, size / _POINTS_A_SECOND)
        long = self.limit > solving.QUICK_TIME_LIMIT and self.limit >= _LEAST_RATIO * short
        return short if self.algorithm == "best" and long and size <= _MOST_POINTS else self.limit

    def full(self) -> jobs.Task[Solved]:
        """The full run alone, for a visitor who has no answer yet."""
        values = {**self.values, "time_limit": self.limit}
        return solving.task(self.problem, self.points, self.algorithm, values)

    def first(self) -> jobs.Task[Solved]:
        full, instance = self.full(), self.points.instance
        if self.first_limit == self.limit:
            return full
        search = self._search(self.first_limit)

        def short_run(**channels: Any) -> Result:
            result = search(**channels)
            # A scenario that is saved from it must not reopen with the short limit.
            return replace(result, parameters=result.parameters | {"time_limit": self.limit})

        work = queues.first_in_line()(solving.work_of(instance, short_run, first=True))
        key, queue = f"first {full.key}", queues.queue_for(len(instance), self.first_limit)
        if not full.shortcut:
            return jobs.Task(key, work, queue)
        answers = solving.answers_for(self.points)

        def shortcut(find: Callable[[], Solved], cancel: threading.Event) -> Solved:
            return answers.known(str(full.key)) or answers.get(key, find, cancel)

        return jobs.Task(key, work, queue, shortcut=shortcut)

    def refinement(self, first: Solved) -> jobs.Task[Solved]:
        """The full run, which gives way to first answers and never ends worse than this one."""
        full, search = self.full(), self._search(self.limit)

        def refine(cancel: threading.Event, progress: Callable[[Progress], None]) -> Result:
            if not cancel.is_set():
                with suppress(Infeasible):  # Under tight limits, a search may fail by bad luck.
                    found = search(cancel=queues.GivingWay(cancel), progress=progress)
                    return better_of(first, found)
            return replace(first.result, stopped="cancelled") if cancel.is_set() else first.result

        def shortcut(find: Callable[[], Solved], cancel: threading.Event) -> Solved:
            """Another visitor's refinement began from their own first answer."""
            solved = full.shortcut(find, cancel) if full.shortcut else find()
            result = better_of(first, solved.result)
            if result is solved.result:
                return solved
            return Solved((first if result.cost < solved.result.cost else solved).instance, result)

        work = solving.work_of(first.instance, refine)
        queue = queues.REFINING[full.queue]
        return jobs.Task(full.key, work, queue, shortcut=shortcut if full.shortcut else None)

    def _search(self, limit: float) -> Callable[..., Result]:
        values = {**self.values, "time_limit": limit}
        return solving.search(self.problem, self.points.instance, self.algorithm, values)


def better_of(first: Solved, full: Result) -> Result:
    """The cheaper answer, with its own guarantee, and the higher bound: both hold for it."""
    short = first.result
    best = full
    if short.strict and (not full.strict or short.cost < full.cost * (1 - 1e-12)):
        stopped = full.stopped == "cancelled"
        lucky = f"A short first run found this answer. The full run ended at {number(full.cost)}."
        best = replace(
            short,
            stopped="cancelled" if stopped else short.stopped,
            seconds=short.seconds + full.seconds,
            notes=short.notes if stopped else [*short.notes, lucky],
        )
    for run in (short, full):
        best = with_bound(best, run.lower_bound, run.certificate, unbounded_in(run))
    if best is not full:
        verify_as_measured(first.instance, best)
    return best
