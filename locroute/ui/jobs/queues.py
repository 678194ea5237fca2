"""The queues in which jobs wait for the processor, and whose turn it is."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from locroute.core.jit.compiling import off_the_clock
from locroute.core.run.budget import DEFAULT_TIME_LIMIT
from locroute.core.run.cores import every_core
from locroute.ui import loading

SMALL_POINTS = 150
SHORT_SECONDS = DEFAULT_TIME_LIMIT
_CROWD = 3  # More jobs than this wait in a crowded queue.

GLANCE = 0.05  # Seconds between a waiting job's looks at whether it is still wanted.


@dataclass(frozen=True, eq=False)
class Ticket:
    visitor: str


class JobQueue:
    """Up to `slots` visitors run at once, and the others take turns.

    A visitor's further jobs start only while a slot is idle, and are not counted against anyone
    else. So however many tabs one visitor opens, they keep nobody else waiting for longer.
    """

    def __init__(self, slots: int) -> None:
        self._slots = slots
        self._running: list[Ticket] = []
        self._waiting: list[Ticket] = []
        self._changed = threading.Condition()

    @property
    def crowded(self) -> bool:
        return len(self._waiting) > _CROWD

    def enter(self, ticket: Ticket, give_up: Callable[[], bool]) -> None:
        """Wait for this ticket's turn, or until `give_up`. Either way, `leave` afterwards."""
        with self._changed:
            self._waiting.append(ticket)
            while self._next() is not ticket and not give_up():
                self._changed.wait(GLANCE)
            if self._next() is ticket:
                self._running.append(ticket)
            self._waiting.remove(ticket)
            self._changed.notify_all()

    def leave(self, ticket: Ticket) -> None:
        with self._changed:
            if ticket in self._running:
                self._running.remove(ticket)
                # This visitor has had a turn, so their other jobs go to the back.
                self._waiting.sort(key=lambda other: other.visitor == ticket.visitor)
                self._changed.notify_all()

    def _next(self) -> Ticket | None:
        served = {ticket.visitor for ticket in self._running}
        unserved = [ticket for ticket in self._waiting if ticket.visitor not in served]
        if unserved and len(served) < self._slots:
            return unserved[0]
        return self._waiting[0] if len(self._running) < self._slots else None


# They queue apart, so that nothing short ever waits for something long.
_HALF_THE_CORES = every_core() // 2
SMALL = JobQueue(10)
LARGE = JobQueue(max(2, _HALF_THE_CORES))
LONG = JobQueue(max(4, _HALF_THE_CORES))
CHECKING = JobQueue(max(2, _HALF_THE_CORES))  # Of lower bounds, for answers that are shown already.
# Where each queue's jobs go if their visitor has a first answer already. That leaves a core free.
REFINING = {
    SMALL: JobQueue(max(1, every_core() - 1)),
    LARGE: JobQueue(max(2, _HALF_THE_CORES)),
    LONG: LONG,
}


def poll_interval(usual: float) -> float:
    """With a whole class waiting, their polls would take longer than their answers."""
    return usual * (5 if SMALL.crowded or REFINING[SMALL].crowded else 1)


def queue_for(points: int, time_limit: float) -> JobQueue:
    if time_limit > SHORT_SECONDS:
        return LONG
    return SMALL if points <= SMALL_POINTS else LARGE


_first_in_line: set[object] = set()
_drawn_at = 0.0
_LONGEST_PAUSE = 1.0  # So that a refinement creeps on even if the server never has a free moment.


@contextmanager
def first_in_line() -> Iterator[None]:
    """Around work that a visitor is waiting for."""
    _first_in_line.add(token := object())
    try:
        yield
    finally:
        _first_in_line.discard(token)


def leave_time_to_draw() -> None:
    """A browser on the server's own computer has been sent a page, and needs the cores for it."""
    global _drawn_at
    _drawn_at = time.monotonic() + loading.DRAWING_SECONDS


def _is_anyone_waiting() -> bool:
    return bool(_first_in_line) or time.monotonic() < _drawn_at


class GivingWay(threading.Event):
    """Stands for a run's `cancel`, and pauses the run while a visitor waits for something else.

    Every solver looks at its `cancel` often, even where it reports no progress. A low priority
    would yield the cores, but not the interpreter.
    """

    def __init__(self, cancel: threading.Event) -> None:
        super().__init__()
        self._cancel = cancel

    def is_set(self) -> bool:
        if _is_anyone_waiting():
            until = time.monotonic() + _LONGEST_PAUSE
            with off_the_clock():  # Or a busy server would cut the run, and change its answer.
                while _is_anyone_waiting() and time.monotonic() < until:
                    if self._cancel.wait(GLANCE):
                        break
        return self._cancel.is_set()
