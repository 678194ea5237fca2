"""What a run tells while it goes on, and why it stopped."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from locroute.core.arrays import Ints

HELPER = "locroute helper"  # The name of the threads that a run starts.

Stopped = Literal["optimal", "converged", "time-limit", "cancelled"]


@dataclass(frozen=True)
class Progress:
    """The state of a run: what it is doing, and the best cost and lower bound so far."""

    seconds: float
    phase: str
    cost: float | None = None
    bound: float | None = None
    sites: Ints | None = None  # Row numbers, from 0, of the sites that the best answer opens.
    # Its tours, if the solver has reported them, for the app to draw.
    _tours: Sequence[Any] = field(default=(), repr=False, compare=False, kw_only=True)


class Log:
    """The best cost and bound that any thread of a run has reported, and the run's notes."""

    def __init__(self, listener: Callable[[Progress], None] | None) -> None:
        self.history: list[Progress] = []
        self.notes: list[str] = []
        self._latest = Progress(0.0, "Starting")
        self._listener = listener
        self._lock = threading.Lock()

    def record(self, news: Progress) -> None:
        """Take the phase, and the cost and the bound if they are better."""
        with self._lock:
            before = self._latest
            cost = before.cost
            bound = before.bound
            sites = before.sites
            tours = before._tours
            if news.cost is not None and news.cost < (math.inf if cost is None else cost):
                cost = float(news.cost)
                sites = None if news.sites is None else news.sites.copy()
                tours = news._tours
            if news.bound is not None and (bound is None or news.bound > bound):
                bound = float(news.bound)
            seconds = max(before.seconds, news.seconds)  # Another thread may have come between.
            self._latest = Progress(seconds, news.phase, cost, bound, sites, _tours=tours)
            if (cost, bound) != (before.cost, before.bound):
                self.history.append(Progress(seconds, news.phase, cost, bound))

    def tell_listener(self) -> None:
        """But never from a helper thread: it may not expect one."""
        if self._listener and threading.current_thread().name != HELPER:
            self._listener(self._latest)
