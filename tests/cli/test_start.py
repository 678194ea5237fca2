"""What a command may import before it answers, and the lists that let it import so little."""

import importlib
import pickle
import subprocess
import sys

import pytest

import locroute
from locroute.catalog import PROBLEMS, problems
from locroute.cli import names
from locroute.instances import generators
from locroute.instances.samples import sample_path
from locroute.io import options
from locroute.study import hunting

RUN = """
import sys
from locroute.cli import main
for line in sys.argv[1:]:
    sys.argv = ["locroute", *line.split("|")]
    try:
        main()
    except SystemExit as ending:
        print("status", ending.code)
print(*sys.modules)
"""


def python(*arguments):
    command = [sys.executable, "-c", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def statuses_and_modules(*commands):
    *lines, modules = python(RUN, *("|".join(map(str, command)) for command in commands))
    return [int(line[7:]) for line in lines if line.startswith("status ")], set(modules.split())


def test_the_help_and_errors_in_flags_load_nothing_slow():
    helps = ["--help", "solve --help", "sweep --help", "generate --help"]
    mistakes = ["--nonsense", "--algorithm fast", "-k two", "--distance far", "--column x"]
    errors = [
        *(f"{verb} median-forest a.csv {flag}" for verb in ("solve", "sweep") for flag in mistakes),
        *("solve tsp a.csv", "solve median-forest a.csv --order last", "generate spiral"),
        "sweep median-forest a.csv -k 8..2",
    ]
    statuses, modules = statuses_and_modules(*(line.split() for line in helps + errors))
    assert statuses == [0] * len(helps) + [2] * len(errors)
    assert not modules & {"numpy", "numba", "pandas", "scipy", "streamlit"}


def test_a_solve_loads_no_library_that_it_does_not_use():
    stores = sample_path("a-dozen-stores")
    statuses, modules = statuses_and_modules(
        ["solve", "median-forest", stores, "-k", 2, "--algorithm", "k-tree", "--no-bound"]
    )
    assert statuses == [0]
    assert not modules & {"networkx", "scipy.optimize", "xlsxwriter", "plotly", "streamlit"}


def test_every_family_s_problems_are_in_the_table():
    families = dict.fromkeys(problems.FAMILIES.values())
    modules = [importlib.import_module(f"locroute.catalog.{family}") for family in families]
    assert [problem for module in modules for problem in module.PROBLEMS] == [*PROBLEMS.values()]


def test_the_names_are_those_of_their_sources():
    algorithms = {name: tuple(a.name for a in entry.algorithms) for name, entry in PROBLEMS.items()}
    assert algorithms == names.ALGORITHMS, "Bring ALGORITHMS in locroute/cli/names.py up to date."
    assert {name: tuple(words) for name, words in options._CHOICES.items()} == names.CHOICES
    assert names.ODD_ROWS == options.ODD_ROWS
    assert (generators.LAYOUTS, tuple(generators.DEMANDS)) == (names.LAYOUTS, names.DEMANDS)
    assert names.DEFAULT_STEPS == hunting.DEFAULT_STEPS
    assert names.DEFAULT_ROUTE_STEPS == hunting.DEFAULT_ROUTE_STEPS


def test_a_fresh_import_offers_every_public_name():
    listed, starred, best = python(
        "import locroute; print(*dir(locroute)); names = {}; exec('from locroute import *', names);"
        "print(*names); print(locroute.median.best.__name__)"
    )
    assert {*locroute.__all__, *problems.FAMILIES.values()} <= set(listed.split())
    assert set(starred.split()) == {*locroute.__all__, "__builtins__"} and best == "best"


def test_public_names_pickle_and_unknown_ones_are_refused():
    for name in locroute.__all__:
        assert pickle.loads(pickle.dumps(getattr(locroute, name))) is getattr(locroute, name)
    with pytest.raises(AttributeError, match="slove"):
        _ = locroute.slove
