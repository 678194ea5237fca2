"""Importing modules beside the server, while no page runs.

Two threads that import one large library at once, such as SciPy, can each wait for a module that
the other has begun. Python then gives one of them a module that is only half there.
"""

import functools
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

DRAWING_SECONDS = 0.8  # About what a browser takes to draw a page with a map.

visited = threading.Event()  # Whether any page has begun to run.

_changed = threading.Condition()
_page_runs: set[object] = set()


def load(*modules: str) -> None:
    """Import these modules of locroute once no page is running. New runs wait meanwhile."""
    with _changed:
        _changed.wait_for(lambda: not _page_runs)
        for name in modules:
            import_module(f"locroute.{name}")


@functools.cache
def pause_for_the_first_map() -> None:
    """Once in the server's life. The browser is usually on this computer, and needs its cores."""
    time.sleep(DRAWING_SECONDS)


@contextmanager
def page_run() -> Iterator[None]:
    visited.set()
    with _changed:
        _page_runs.add(token := object())
    try:
        yield
    finally:
        with _changed:
            _page_runs.discard(token)
            _changed.notify_all()
