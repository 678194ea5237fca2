"""Starting Streamlit from Python. It listens at once, and loads the rest while a browser opens."""

import gc
import logging
import sys
import threading
import time
from collections.abc import Mapping
from pathlib import Path

import streamlit as st

from locroute import precompiling
from locroute.ui import loading
from locroute.ui.session import streamlit_internals

FIRST_PAGE = ("ui.explorer", "routing.api", "draw.runs.routing", "draw.proofs.routes")
THE_REST = (
    *("ui.explorer.details", "ui.data", "ui.compare", "ui.lessons"),
    *(f"{family}.api" for family in ("planning", "median", "steiner", "matroid", "facility")),
    "cables.api",
)

# The rest waits this long, so that the first page has the interpreter.
_FIRST_VISIT_SECONDS = 5.0
_FIRST_COMPILE_SECONDS = 25.0
_PAUSE = 0.1  # Seconds between two imports, in which a waiting page can begin.


def run(script: Path, options: Mapping[str, object]) -> None:
    # A page waits this long for the interpreter, again and again, while a solver runs Python.
    sys.setswitchinterval(0.001)
    _send_every_link_to_the_script()
    threading.Thread(target=_prepare, daemon=True).start()
    streamlit_internals.serve(script, options)


def _send_every_link_to_the_script() -> None:
    """Until a navigation is declared, Streamlit runs a linked page alone, with no `visit`."""
    logging.disable(logging.WARNING)  # It would warn that there is no visitor yet.
    try:
        st.navigation([lambda: None])
    finally:
        logging.disable(logging.NOTSET)


def _prepare() -> None:
    loading.load(*FIRST_PAGE)
    if precompiling.has_routes():  # Else the visitor must run it, to see its progress.
        _solve_first_page()
        time.sleep(_FIRST_VISIT_SECONDS)
    else:
        time.sleep(_FIRST_COMPILE_SECONDS)
    for module in THE_REST:
        loading.load(module)
        time.sleep(_PAUSE)
    # Each full collection halts every page to look through the libraries, unless they are frozen.
    if not loading.visited.is_set():  # A frozen session would keep its visitor's points for ever.
        gc.freeze()
    precompiling.everything_while_idle()


def _solve_first_page() -> None:
    """Ask the question that the first visitor will ask, and so leave them the shared answer."""
    from locroute.catalog import problem_named
    from locroute.ui.jobs import jobs
    from locroute.ui.jobs.refining import Runs
    from locroute.ui.session.choices import first_choices
    from locroute.ui.widgets.picker import HOME

    problem, points = problem_named(HOME.problem), HOME.points
    choices = first_choices(problem, points.instance, HOME.parameters)
    algorithm, values = choices.algorithm, choices.values(problem, points.instance)
    takes = problem.algorithm(algorithm).keywords
    asked = {name: value for name, value in values.items() if name in takes}
    task = Runs(problem.name, points, algorithm, asked).first()
    jobs.Job(task, visitor="the server").wait(threading.TIMEOUT_MAX)
