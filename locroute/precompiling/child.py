"""The child process. It compiles kernels by solving small instances."""

import gc
import os
import sys
from contextlib import suppress
from typing import Any

from locroute.catalog import PROBLEMS, solve
from locroute.core import Budget, Infeasible, InputError
from locroute.core.run.children import listen_to_parent
from locroute.instances import generate
from locroute.precompiling import EVERYTHING
from locroute.routing.problem import RoutingProblem
from locroute.vrp.bounds.strongest import lower_bound
from locroute.vrp.columns.tree import Tree
from locroute.vrp.construct.tree_splitting import split_tree
from locroute.vrp.search.annealing import Annealing
from locroute.vrp.search.drafts import draft_of, solution_of
from locroute.vrp.search.params import SearchParams
from locroute.vrp.search.stops import stops_of
from locroute.vrp.solution import Solution

_GIVE_WAY = 10
_POINTS = 30
_SIZES = (150, _POINTS, 9)  # Each size takes other paths, from the longest search to a proof.
_MANY = 250  # On long trips, so many get the bound by regions.
_SECONDS = 1.0
_WORK = 0.01  # For column generation, whose first round calls all its kernels.
_MOVES = 2_000  # From a poor solution, the bound would compile kernels that it seldom needs.


def _solve(problem: str, algorithm: str, points: int = _POINTS) -> None:
    junctions = points // 2 if problem == "steiner-forest" and algorithm != "greedy" else 0
    layout = "tree" if algorithm == "tree-dp" else "uniform"
    instance = generate(layout, points, junctions=junctions, opening_cost=20)
    values = PROBLEMS[problem].suggest(instance, {})
    if problem == "depot-planning":
        values["depot_capacity"] = points / 2
    with suppress(InputError, Infeasible):  # Some algorithms take only special instances.
        solve(problem, instance, algorithm, time_limit=_SECONDS, threads=1, **values)


def _solve_a_day() -> None:
    """A delivery day has a search of its own, which the other problems do not wait for."""
    for points in _SIZES[1:]:
        instance = generate("uniform", points, opening_cost=20)
        solve("depot-planning", instance, capacity=5, reload=1, time_limit=_SECONDS, threads=1)


def _solve_with_capacities() -> None:
    """Facility location needs further kernels for whole demands, and for a distance limit."""
    instance = generate("uniform", _POINTS, demand="uniform")
    terms: dict[str, Any] = {"k": 4, "depot_capacity": instance.demand.sum() / 3.8}
    for objective in ("cost", "farthest"):
        solve("facility-location", instance, objective=objective, time_limit=_SECONDS, **terms)


def _split() -> tuple[RoutingProblem, Solution]:
    """The paper's trips from any depots, which leaves the swap search to the parent."""
    problem = RoutingProblem.from_instance(generate("uniform", _POINTS), k=3, capacity=5)
    problem.median_forest.tree(problem.sites[: problem.k])
    return problem, split_tree(problem, problem.sites[: problem.k]).solution


def _search_and_bound(problem: RoutingProblem, first: Solution) -> None:
    """The later half of `best` for routes."""
    stops = stops_of(problem, Budget())
    assert stops
    run = Annealing(problem, stops, draft_of(problem, stops, first), SearchParams(), seed=0)
    list(run.cool(_MOVES, 1.0, 0.01, Budget()))
    found = solution_of(problem, stops, run.candidate().draft)
    lower_bound(problem, found, Budget(_SECONDS, threads=1))
    Tree(problem, found, Budget()).grow(_WORK, Budget(_SECONDS))


def _main(task: str) -> None:
    listen_to_parent()
    if task == EVERYTHING:
        runs = [(name, entry.name) for name in PROBLEMS for entry in PROBLEMS[name].algorithms]
        for problem, algorithm in sorted(runs, key=lambda run: run[1] != "best"):
            for points in _SIZES if algorithm == "best" else _SIZES[1:]:
                _solve(problem, algorithm, points)
        solve("location-routing", generate("uniform", _MANY), "tree-split", k=2, capacity=_MANY / 4)
        _solve_with_capacities()
        _solve_a_day()
    else:
        gc.disable()  # This process is short-lived, and somebody is waiting for it.
        start = _split()
        if sys.platform != "win32":
            os.nice(_GIVE_WAY)  # The parent's kernels are needed sooner, and so is a first map.
        _search_and_bound(*start)


if __name__ == "__main__":
    _main(sys.argv[1])
