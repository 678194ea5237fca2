"""Compiling kernels before they are needed, in a child process that fills the cache on disk.

A thread would not do: numba compiles one kernel at a time, and mostly holds the GIL. The child
ends with us, however we end. The environment variable LOCROUTE_PRECOMPILE=0 forbids it. Private.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from locroute.core.jit.cache_folders import IDLE, PACKAGE, cache_folder, completion_mark
from locroute.core.run.children import start_child
from locroute.core.run.cores import every_core

ROUTES, EVERYTHING = "routes", "everything"  # What a child can be told to compile.

_SEARCH = PACKAGE / "vrp" / "search" / "moves.py"


def has_routes() -> bool:
    """Whether the search for routes has been compiled here before."""
    folder = cache_folder(_SEARCH)
    return folder is not None and any(folder.rglob("*.nbi"))


@contextmanager
def routes_on_a_second_core() -> Iterator[None]:
    """If routes were never solved here, compile what they need last while we begin with the rest.

    Enter this before the slow imports, so that the child works during those too.
    """
    wanted = cache_folder(_SEARCH) and not has_routes() and every_core() > 1
    if not (wanted and (child := _start(ROUTES))):
        yield
        return
    threading.Thread(target=child.wait, daemon=True).start()  # The app outlives it by far.
    with child:
        try:
            yield
        finally:
            child.kill()


def everything_while_idle() -> None:
    """Compile every solver on the time that nothing else wants. Returns when that is done."""
    mark = completion_mark()
    if mark and not mark.exists() and (child := _start(EVERYTHING)):
        with child, suppress(OSError):
            if child.wait() == 0:
                mark.touch()


def _start(task: str) -> "subprocess.Popen[bytes] | None":
    if os.environ.get("LOCROUTE_PRECOMPILE") == "0":
        return None
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.IDLE_PRIORITY_CLASS * (task == EVERYTHING)
    try:
        child = start_child(
            f"{__name__}.child",
            task,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=flags,
        )
    except OSError:
        return None  # Each kernel is still compiled when it is first called.
    if task == EVERYTHING and sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, IDLE)
            if sys.platform == "linux":  # It then gives way at once, even to background work.
                os.sched_setscheduler(child.pid, os.SCHED_IDLE, os.sched_param(0))
    return child
