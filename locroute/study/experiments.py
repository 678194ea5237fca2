"""A sweep on files or on generated points, with each cost as a ratio to one algorithm's."""

import itertools
import math
import threading
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from locroute.catalog import problem_named
from locroute.catalog.settling import in_question
from locroute.core import InputError, Instance, Result
from locroute.core.caching import cached_property
from locroute.core.messages import Message, Name
from locroute.core.text import plural
from locroute.study import summary
from locroute.study.axes import Percent, column_of
from locroute.study.families import Family
from locroute.study.grids import Run, check_count, run_cells
from locroute.study.sweeps import solving_task

Cell = dict[str, Any]  # A value on each axis.


@dataclass(frozen=True)
class Experiment:
    """Runs are numbered by instance, and then by cell; the last axis runs fastest.

    `axes` and `fixed` are as for `sweep`, but k may be a `Percent` of each instance's sites.
    """

    problem: str
    points: Family | Sequence[Instance]
    axes: Mapping[str, Sequence[Any]]
    fixed: Mapping[str, Any]
    against: str | None = None  # The algorithm whose cost divides the others'.

    @property
    def count(self) -> int:
        """Of its runs."""
        return self._instances * math.prod(map(len, self._grid.values()))

    @property
    def algorithms(self) -> list[str]:
        return self._grid.get("algorithm", [self.fixed.get("algorithm", "best")])

    @property
    def measure(self) -> str | None:
        """What its runs' `cost` is, as a title; or None if their objectives differ."""
        objectives = self.axes.get("objective", [self.fixed.get("objective")])
        if len(objectives) > 1:
            return None
        return problem_named(self.problem).measure({"objective": objectives[0]}, self.unit)

    @property
    def unit(self) -> str:
        """That of the distances, if all instances share it."""
        units = set() if isinstance(self.points, Family) else {each.unit for each in self.points}
        return units.pop() if len(units) == 1 else ""

    @cached_property
    def columns(self) -> list[str]:
        """Those of the table that tell groups of runs apart. Within a group, only seeds differ."""
        options = self.points.options if isinstance(self.points, Family) else {}
        axes = {name: values for name, values in options.items() if len(values) > 1} | self._grid
        names = [column_of(name, values[0]) for name, values in axes.items() if name != "seed"]
        return names if options or self._instances == 1 else ["instance", *names]

    def run(
        self,
        executor: Executor | int | None = None,
        cancel: threading.Event | None = None,
        progress: Callable[[int, Run[Result]], None] | None = None,
    ) -> list[Run[Result]]:
        """`progress` is given each run as it ends, with its number."""
        check_count(self.count)
        fixed = {name: value for name, value in self.fixed.items() if name not in self._grid}
        task = solving_task(self.problem, dict(self._grid), fixed, executor)
        instances = self.points.instances() if isinstance(self.points, Family) else self.points
        runs: list[Run[Result]] = []
        alike = defaultdict(list)  # The numbers of the runs that one solve serves.
        for place, instance in enumerate(instances):
            for cell in self._cells:
                alike[place, *self._work_of(cell)].append(len(runs))
                runs.append(Run(instance, _counted(cell, instance)))
        groups = list(alike.values())

        def share(group: int, ended: Run[Result]) -> None:
            for number in groups[group]:
                runs[number] = replace(runs[number], result=ended.result, error=ended.error)
                if progress:
                    progress(number, runs[number])

        run_cells(task, [runs[group[0]] for group in groups], fixed, executor, cancel, share)
        return runs

    def table(self, runs: Mapping[int, Run[Result]]) -> pd.DataFrame:
        """`run_table` of the runs that have ended, by their numbers, with the ratios."""
        members = list(self.points.members()) if isinstance(self.points, Family) else []
        numbers = sorted(runs)
        labels = []
        for number in numbers:
            place, cell = divmod(number, len(self._cells))
            options = members[place][1] if members else {}
            labels.append(self._labels(runs[number], options, self._cells[cell]))
        table = summary.run_table([runs[number] for number in numbers], labels).set_axis(numbers)
        if members:
            places = [number // len(self._cells) for number in numbers]
            table[summary.INSTANCE_SEED] = [members[place][0] for place in places]
            table["n"] = [members[place][1]["n"] for place in places]
        if self.against:
            rows = [_compared(runs[number], runs.get(self._divisor(number))) for number in numbers]
            table = table.join(pd.DataFrame(rows, index=numbers))
        return table

    def means(self, table: pd.DataFrame) -> pd.DataFrame:
        """One row for each group of runs. A margin is half the width of a 95% interval."""
        by = self.columns
        costs = summary.means(table, by, "cost")
        names = {"count": "runs", "mean": "cost", "margin": "cost_margin"}
        means = costs[[*by, *names]].rename(columns=names)
        means["lower_bound"] = summary.mean_bounds(table, by)
        means["seconds"] = summary.spread(table, by, "seconds")["mean"]
        means["within_limits"] = ~summary.fails(table, by, "within_limits")
        if self.against:
            ratios = summary.means(table, by, "ratio")
            means["ratio"] = ratios["mean"]
            means["ratio_margin"] = ratios["margin"]
            means["worst_ratio"] = ratios["max"]
            means["guarantee"] = summary.guarantees(table, by)
            unproved = summary.fails(table, by, "against_optimal")
            means["against_optimal"] = ~unproved & (ratios["count"] > 0)
        return means

    @property
    def _instances(self) -> int:
        return self.points.count if isinstance(self.points, Family) else len(self.points)

    @cached_property
    def _grid(self) -> dict[str, list[Any]]:
        grid = {name: list(values) for name, values in self.axes.items()}
        if self.against:
            named = grid.pop("algorithm", [self.fixed.get("algorithm", "best")])
            if named == [self.against]:
                advice = " can only be compared with another algorithm; choose one."
                raise InputError(Message(Name(self.against), advice))
            grid = {"algorithm": list(dict.fromkeys([*named, self.against]))} | grid
        if isinstance(self.fixed.get("k"), Percent):
            grid["k"] = [self.fixed["k"]]
        return grid

    @cached_property
    def _cells(self) -> list[Cell]:
        combinations = itertools.product(*self._grid.values())
        return [dict(zip(self._grid, values, strict=True)) for values in combinations]

    def _work_of(self, cell: Cell) -> list[Any]:
        """The values that matter to a run. The optimum need not be found again for each t."""
        if self.against is None or cell["algorithm"] != self.against:
            return list(cell.values())
        takes = {"algorithm", "time_limit", *self._keywords_of_against}
        return [value for name, value in cell.items() if name in takes or in_question(name)]

    @cached_property
    def _keywords_of_against(self) -> set[str]:
        keywords = set(problem_named(self.problem).algorithm(self.against).keywords)
        return keywords - {"seed"} if self.against == "exact" else keywords

    def _divisor(self, number: int) -> int:
        """The number of the run of `against` on the same instance, with the same values."""
        algorithms = self.algorithms  # They are the first axis.
        own = self._cells[number % len(self._cells)]["algorithm"]
        stride = len(self._cells) // len(algorithms)
        return number + stride * (algorithms.index(str(self.against)) - algorithms.index(own))

    def _labels(self, run: Run[Result], options: Mapping[str, Any], cell: Cell) -> Cell:
        labels: Cell = {"instance": run.instance.title} if self._instances > 1 else {}
        for name, value in {**options, **cell}.items():
            if name in cell or column_of(name, value) in self.columns:
                labels[column_of(name, value)] = getattr(value, "value", value)
        return labels | run.parameters


def _counted(cell: Cell, instance: Instance) -> Cell:
    return {
        name: value.of(len(instance.sites)) if isinstance(value, Percent) else value
        for name, value in cell.items()
    }


def _compared(run: Run[Result], divisor: Run[Result] | None) -> dict[str, Any]:
    ours = run.result
    theirs = divisor.result if divisor else None
    if ours is None or theirs is None:
        return {"ratio": math.nan, "against_optimal": None, "against_within_limits": None}
    ratio = ours.cost / theirs.cost if theirs.cost else math.nan
    if ours.cost == theirs.cost:  # Both may be 0.
        ratio = 1.0
    return {
        "ratio": ratio,
        "against_optimal": theirs.stopped == "optimal",
        "against_within_limits": theirs.strict,
    }


def is_to_optimum(table: pd.DataFrame) -> bool:
    """Whether every ratio is to an answer that was proved optimal."""
    return not table["against_optimal"].eq(False).any()


def ratio_caveats(table: pd.DataFrame, against: str, title: str) -> list[str]:
    """What a reader of the ratios must know. `title` is the reader's name for `against`."""
    others = table[(table["algorithm"] != against) & table["cost"].notna()]
    runs = plural(len(others), "run")
    caveats = []
    if against == "exact" and (unproved := others["against_optimal"].eq(False).sum()):
        caveats.append(
            f"For {unproved:,} of {runs}, {title} did not finish. Their ratios are to its best "
            "answer, not to the optimum: the true ones may be higher. Raise the time limit."
        )
    if beyond := others["against_within_limits"].eq(False).sum():
        caveats.append(
            f"For {beyond:,} of {runs}, the answer of {title} exceeds a limit, so it may cost "
            "less than the optimum."
        )
    if lacking := others["ratio"].isna().sum():
        caveats.append(
            f"For {lacking:,} of {runs} there is no ratio, since {title} gave no answer or one "
            "that costs 0. The means leave them out."
        )
    return caveats
