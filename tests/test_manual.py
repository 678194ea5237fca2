"""The manual's examples run, its links lead somewhere, and it names all that is public."""

import doctest
import importlib
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import locroute
from locroute.catalog import PARAMETERS, PROBLEMS
from locroute.catalog.entries import Algorithm
from locroute.catalog.lazy import Lazy
from locroute.cli import app
from locroute.draw.runs.dispatch import run_scene
from locroute.exports.files import result_files
from locroute.study import grids
from tests.manual import save_files

TOP = Path(__file__).parents[1]
PAGES = {
    str(page.relative_to(TOP)): page for page in [TOP / "README.md", *TOP.glob("docs/**/*.md")]
}
REFERENCE = (TOP / "docs" / "reference.md").read_text(encoding="utf-8")
FAMILIES = ("routing", "planning", "median", "steiner", "matroid", "cables")


def blocks(name, language):
    text = PAGES[name].read_text(encoding="utf-8")
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE))


def commands(name):
    lines = blocks(name, "sh").replace("\\\n", " ").splitlines()
    wanted = r"(\.venv/bin/)?locroute (solve|generate|sweep|figure|check|verify) "
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match(wanted, line)]


@pytest.fixture
def checkout(name, tmp_path, monkeypatch):
    shutil.copytree(TOP / "sample_instances", tmp_path / "sample_instances")
    save_files(PAGES[name], tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.parametrize("name", [name for name in sorted(PAGES) if blocks(name, "pycon")])
def test_python_examples_print_what_they_show(name, checkout):
    examples = doctest.DocTestParser().get_doctest(blocks(name, "pycon"), {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("name", [name for name in sorted(PAGES) if commands(name)])
def test_commands_succeed(name, checkout, monkeypatch):
    monkeypatch.setattr(grids, "Workers", ThreadPoolExecutor)  # Processes take seconds to start.
    for arguments in commands(name):
        if arguments[:2] == ["solve", "location-routing"] and "--time-limit" not in arguments:
            arguments += ["--time-limit", "1"]  # The search may use all of its ten seconds.
        assert not app(arguments, standalone_mode=False), arguments


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links_lead_to_a_file_and_a_heading(name):
    page = PAGES[name]
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_reference_names_all_that_is_public():
    names = [*locroute.__all__, *PROBLEMS, *PARAMETERS]
    names += [entry.name for problem in PROBLEMS.values() for entry in problem.algorithms]
    for family in FAMILIES:
        names += importlib.import_module(f"locroute.{family}").__all__
    assert [name for name in names if not re.search(rf"`{name}\b", REFERENCE)] == []


def recipe(heading, language):
    """The code blocks of one section of the architecture's page."""
    text = PAGES["docs/architecture.md"].read_text(encoding="utf-8")
    section = text.split(f"## {heading}\n")[1].split("\n## ")[0]
    blocks = re.findall(rf"```{language}\n(.*?) *```", section, re.DOTALL)
    return [textwrap.dedent(block) for block in blocks]


WITH_FEW_STOPS = """
import locroute
points = locroute.generate("uniform", 9, sites=2, opening_cost=50)
for algorithm, limit in ("exact", {}), ("exact", {"max_stops": 2}), ("best", {"max_stops": 2}):
    result = locroute.solve("depot-planning", points, algorithm, bound=False, **limit)
    print(max(len(trip.stops) for trip in result.trips), round(result.cost, 6))
"""


def test_the_recipe_for_a_new_constraint_works(tmp_path):
    shutil.copytree(TOP / "locroute", tmp_path / "locroute")  # With the kernels that stay the same.
    (module,) = recipe("Adding a constraint", "python")
    (tmp_path / "locroute/vrp/search/constraints/stop_count.py").write_text(module, "utf-8")
    for change in "".join(recipe("Adding a constraint", "diff")).split("--- ")[1:]:
        path, *lines = change.splitlines(keepends=True)
        old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
        text = (tmp_path / path.strip()).read_text("utf-8")
        assert text.count(f"\n{old}") == 1, change
        (tmp_path / path.strip()).write_text(text.replace(f"\n{old}", f"\n{new}"), "utf-8")

    printed = subprocess.check_output(
        [sys.executable, "-c", WITH_FEW_STOPS], cwd=tmp_path, text=True
    )
    free, optimal, found = ([float(word) for word in line.split()] for line in printed.splitlines())
    assert free[0] > optimal[0] == 2
    assert found == optimal


def test_the_recipe_for_a_new_algorithm_works(monkeypatch):
    function, entry = recipe("Adding an algorithm", "python")
    names = {"Lazy": Lazy, "Algorithm": Algorithm}
    exec(function, names)
    monkeypatch.setattr(locroute.routing, "star", names["star"], raising=False)
    problem = PROBLEMS["location-routing"]
    extended = replace(problem, algorithms=(*problem.algorithms, eval(entry, names)))
    monkeypatch.setitem(PROBLEMS, problem.name, extended)

    line = locroute.Instance.from_points([(0, 0), (1, 0), (3, 0)])
    result = locroute.solve(problem.name, line, "star", k=1, capacity=2)
    assert (result.cost, result.no_guarantee) == (8, "no two customers share a trip")
    assert run_scene(line, result).frames[0].caption.startswith("Drive to each customer and back")
    assert all(build() for build in result_files(line, result).values())


def test_importing_the_package_loads_no_interface():
    probe = "import sys, locroute; print(sorted({'streamlit', 'plotly'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", probe], cwd=TOP, text=True) == "[]\n"
