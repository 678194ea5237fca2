"""This run's figures in a lesson's text: {{cost}} and the like."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from locroute.catalog import problem_named, solve
from locroute.catalog.settling import taken_by
from locroute.core import Infeasible, InputError, Instance, Result
from locroute.core.caching import cached_property
from locroute.core.checks import one_of
from locroute.core.text import listed, number
from locroute.lessons.own.front_matter import Mistake
from locroute.report.markdown import as_text
from locroute.report.verdict import quality, readable_bound

# More than a name fits, so that {{lower bound}} and {{cost:.1f}} are reported too.
_BLANK = re.compile(r"\{\{\s*([\w.-]+(?:[ :|][\w .:|%,-]*[\w%])?)\s*\}\}")
_PART = "parts."
_UNKNOWN = "unknown"


@dataclass(frozen=True)
class Run:
    instance: Instance
    result: Result
    settings: Mapping[str, Any]  # The parameters, the sliders and the points' options.

    @cached_property
    def optimum(self) -> float | None:
        """Only if it is proved within the lesson's time limit."""
        result = self.result
        if result.stopped != "optimal":
            given = taken_by(problem_named(result.problem).algorithm("exact"), result.parameters)
            try:
                result = solve(result.problem, self.instance, "exact", threads=1, **given)
            except (InputError, Infeasible):
                return None
        return result.cost if result.stopped == "optimal" else None


def _guarantee(run: Run) -> str:
    guarantee = run.result.guarantee
    return number(guarantee.factor) if guarantee and guarantee.factor else "none"


def _open(run: Run) -> str:
    sites = run.instance.index(run.result.open).tolist()
    return as_text(listed([run.instance.label(site) for site in sites]))


FIGURES: dict[str, Callable[[Run], str]] = {
    "cost": lambda run: number(run.result.cost),
    "lower_bound": lambda run: readable_bound(run.result.lower_bound or 0.0),
    "optimum": lambda run: _UNKNOWN if run.optimum is None else number(run.optimum),
    "ratio": lambda run: number(run.result.cost / run.optimum) if run.optimum else _UNKNOWN,
    "quality": lambda run: quality(run.result),
    "guarantee": _guarantee,
    "open": _open,
    "open_sites": lambda run: number(len(run.result.open)),
    "trips": lambda run: number(len(run.result.trips or ())),
    "points": lambda run: number(len(run.instance)),
}


@dataclass(frozen=True)
class Text:
    """Markdown with blanks, and where it stands."""

    file: str
    line: int
    markdown: str

    def check(self, settings: Collection[str]) -> None:
        """Only a run tells what its parts are called."""
        for blank in _BLANK.finditer(self.markdown):
            if not blank[1].startswith(_PART):
                self._require(blank, [*FIGURES, *settings])

    def filled(self, run: Run) -> str:
        values = {**run.settings, **{_PART + name: x for name, x in run.result.parts.items()}}

        def figure(blank: re.Match[str]) -> str:
            name = self._require(blank, [*FIGURES, *values])
            if name in FIGURES:
                return FIGURES[name](run)
            value = values[name]
            return number(value) if isinstance(value, int | float) else as_text(str(value))

        return _BLANK.sub(figure, self.markdown)

    def _require(self, blank: re.Match[str], known: Collection[str]) -> str:
        try:
            return one_of("figure", blank[1], known)
        except InputError as refusal:
            line = self.line + self.markdown.count("\n", 0, blank.start())
            raise Mistake(self.file, line, refusal) from None
