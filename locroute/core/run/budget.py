"""How long a run may take, and whether it was cancelled or cut short."""

import copy
import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from locroute.core.arrays import Ints
from locroute.core.checks import positive, whole_number
from locroute.core.jit.compiling import clock
from locroute.core.progress import Log, Progress, Stopped
from locroute.core.run.cores import SpareThreads, every_core

DEFAULT_TIME_LIMIT = 10.0
HEAD_START = 0.9  # The clock sets the pace only once no more than this portion of the time is left.


@dataclass
class _Run:
    """What all the portions of one budget have in common."""

    began: float
    cancel: threading.Event
    cut: bool = False
    abandoned: bool = False


class Budget:
    """A time limit, a way to cancel, and a channel for progress. The clock starts at once.

    It stands still while numba compiles, which happens only on the first run after installing.
    Give it as `budget` to one of the families' functions; `solve` makes its own.

    Parameters
    ----------
    time_limit
        Seconds for set-up, search and bound. It may be infinite.
    cancel
        Setting this event ends the run with its best answer.
    progress
        Is given objects with `seconds`, `phase`, `cost` and `bound`, on the calling thread.
    threads
        How many the run may use. Default: one for each core.

    Examples
    --------
    >>> import locroute
    >>> line = locroute.Instance.from_points([(0, 0), (1, 0), (3, 0)])
    >>> locroute.median.swap(line, k=1, budget=Budget(time_limit=5, threads=1)).cost
    3.0
    """

    def __init__(
        self,
        time_limit: float = DEFAULT_TIME_LIMIT,
        cancel: threading.Event | None = None,
        progress: Callable[[Progress], None] | None = None,
        threads: int | None = None,
    ) -> None:
        self.threads = (
            every_core() if threads is None else whole_number("The number of threads", threads)
        )
        self._run = _Run(clock(), cancel or threading.Event())
        self._log = Log(progress)
        self.spare_threads = SpareThreads(self.threads - 1)
        self._deadline = self._run.began + positive("The time limit", time_limit, infinite=True)
        self._quiet = False
        self._is_needless: Callable[[], bool] = lambda: False

    @property
    def elapsed(self) -> float:
        return max(0.0, clock() - self._run.began)

    @property
    def remaining(self) -> float:
        if self.cancelled or self._is_needless():
            return 0.0
        return max(0.0, self._deadline - clock())

    @property
    def cancelled(self) -> bool:
        return self._run.abandoned or self._run.cancel.is_set()

    @property
    def history(self) -> list[Progress]:
        """Each moment at which the cost or the bound improved."""
        return self._log.history

    @property
    def notes(self) -> list[str]:
        """What went wrong on the way, for the result's notes."""
        return self._log.notes

    def note(self, sentence: str) -> None:
        if sentence not in self._log.notes:
            self._log.notes.append(sentence)

    def expired(self) -> bool:
        """Whether to stop. Ask only with work left: a yes marks the run as cut short."""
        if self.remaining > 0:
            return False
        self.cut()
        return True

    def paced(self, fraction: float, seconds: float) -> float:
        """How far on a schedule is: by its planned work, or by the clock if that is well ahead.

        `seconds` is what remained when the schedule began.
        """
        if seconds in (0, math.inf):
            return fraction
        late = (HEAD_START - self.remaining / seconds) / HEAD_START
        if late > fraction:
            self.cut()
        return max(fraction, late)

    def cut(self) -> None:
        """Record that the clock changed what was done, so the seed alone won't repeat this run."""
        if not self._is_needless():
            self._run.cut = True

    def stopped(self, optimal: bool = False) -> Stopped:
        """Why the run ended, for its result."""
        if optimal:
            return "optimal"
        if not self._run.cut:
            return "converged"
        return "cancelled" if self.cancelled else "time-limit"

    def portion(self, fraction: float = 1.0, *, quiet: bool = False) -> "Budget":
        """A budget for one phase: this fraction of the time left.

        A `quiet` portion reports its phase alone. Give one to a solver of another problem, whose
        costs and bounds mean something else.
        """
        part = copy.copy(self)
        if math.isfinite(self._deadline):
            part._deadline = min(self._deadline, clock() + fraction * self.remaining)
        part._quiet = self._quiet or quiet
        return part

    def reserve(self, seconds: float) -> "Budget":
        """A portion that ends this much earlier, to leave time for writing and checking."""
        part = self.portion()
        part._deadline -= seconds
        return part

    def until(self, is_needless: Callable[[], bool]) -> "Budget":
        """A portion that ends once its work cannot change the result. That does not cut the run."""
        part = self.portion()
        part._is_needless = lambda: is_needless() or self._is_needless()
        return part

    def abandon(self) -> None:
        """The calling thread has met an exception, so the others need not go on."""
        self._run.abandoned = True

    def report(
        self,
        phase: str,
        cost: float | None = None,
        bound: float | None = None,
        sites: Ints | None = None,
        *,
        _tours: Sequence[Any] = (),
    ) -> None:
        """Announce a phase, the cost of a feasible answer with its sites, or a valid bound."""
        if self._quiet:
            self._log.record(Progress(self.elapsed, phase))
        else:
            self._log.record(Progress(self.elapsed, phase, cost, bound, sites, _tours=_tours))
        self.pass_on_progress()

    def pass_on_progress(self) -> None:
        """Tell the listener what the helper threads have reported."""
        self._log.tell_listener()
