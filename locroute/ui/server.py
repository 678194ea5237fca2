"""Starting Streamlit from Python."""

import functools
import gc
import sys
import threading
from collections.abc import Mapping
from pathlib import Path

from streamlit import net_util
from streamlit.web import cli

from locroute import precompiling
from locroute.catalog import problem_named
from locroute.ui import jobs
from locroute.ui.choices import first_choices
from locroute.ui.refining import Runs
from locroute.ui.widgets.picker import HOME


def run(script: Path, options: Mapping[str, object]) -> None:
    # A page waits this long for the interpreter, again and again, while a solver runs Python.
    sys.setswitchinterval(0.001)
    # Streamlit would ask a web service for this machine's public address, to print it and to judge
    # a connection from another site. No option turns off both.
    net_util.get_external_ip = functools.cache(lambda: None)
    gc.freeze()  # Each full collection would halt every page to look through the libraries.
    threading.Thread(target=_prepare, daemon=True).start()
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli.main(["run", str(script), *flags], prog_name="streamlit")


def _prepare() -> None:
    _solve_first_page()
    precompiling.everything_while_idle()


def _solve_first_page() -> None:
    """Ask the question that the first visitor will ask, and so leave them the shared answer."""
    problem, points = problem_named(HOME.problem), HOME.points
    choices = first_choices(problem, points.instance, HOME.parameters)
    algorithm, values = choices.algorithm, choices.values(problem, points.instance)
    takes = problem.algorithm(algorithm).keywords
    asked = {name: value for name, value in values.items() if name in takes}
    job = jobs.Job(Runs(problem.name, points, algorithm, asked).first(), visitor="the server")
    job.wait(threading.TIMEOUT_MAX)
