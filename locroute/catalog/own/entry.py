"""The catalog's entry for a user's function, made from its signature."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from locroute.catalog.entries import REQUIRED, WHAT_IFS, Algorithm, Kind, Parameter, Problem
from locroute.catalog.own.places import code_of
from locroute.catalog.parameters import PARAMETERS
from locroute.catalog.settling import in_question
from locroute.core import InputError
from locroute.core.caching import cached_property

OFFERED = ("time_limit", "budget", "baseline")  # `solve` gives these to a function that asks.

# `solve`, `sweep` and the app keep these for themselves.
_RESERVED = (
    *("problem", "instance", "instances", "algorithm", "grid", "executor"),
    *("cancel", "progress", "threads", "depot_price", *WHAT_IFS),
)
_BY_KEYWORD = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
_SUMMARY = "An algorithm of your own."


@dataclass(frozen=True, kw_only=True)
class OwnAlgorithm(Algorithm):
    """`run` is the user's function, which gives answers and not a `Result`."""

    file: str  # Where it was written. Code that cloudpickle has sent no longer knows.
    asked: dict[str, Any]  # The function's keywords, with their defaults or `REQUIRED`.
    takes_any: bool  # Whether it has `**keywords`.
    usual: dict[str, Any]  # The keywords of our own algorithms for its problem.

    is_own = True

    @cached_property
    def keywords(self) -> dict[str, Any]:
        """The function's, and all of the question: its answer is checked against those too."""
        keywords = {name: default for name, default in self.usual.items() if in_question(name)}
        keywords["bound"] = True
        if self.takes_any:
            keywords["seed"] = 0
        for name, default in self.asked.items():
            if default is REQUIRED or (name == "seed" and default is None):
                default = self.usual.get(name, REQUIRED)
            if name not in OFFERED:
                keywords[name] = default
        return keywords

    @cached_property
    def own_keywords(self) -> list[str]:
        known = {*PARAMETERS, *self.usual, *OFFERED}
        return [name for name in self.asked if name not in known]

    @cached_property
    def own_parameters(self) -> dict[str, Parameter]:
        parameters = {}
        for name in self.own_keywords:
            if kind := _kind_of(self.asked[name]):
                label = name.replace("_", " ").strip().capitalize()
                hint = "A keyword of this algorithm's own."
                parameters[name] = Parameter(name, (f"--set {name}",), kind, label, hint)
        return parameters

    @property
    def optional(self) -> list[str]:
        """The limits that may go unset, as for `evaluate`, since the function can do without."""
        return [name for name in ("k", "capacity") if name not in self.asked]

    @property
    def takes_baseline(self) -> bool:
        return "baseline" in self.asked


def name_of(function: Callable[..., Any]) -> str:
    """
    >>> name_of(functools.partial(sorted)), name_of(lambda: 0)
    ('sorted', 'lambda')
    """
    function = _without_partial(function)
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def entry_for(
    problem: Problem, function: Callable[..., Any], name: str, title: str
) -> OwnAlgorithm:
    asked, takes_any = _signature(function)
    usual: dict[str, Any] = {}
    for ours in problem.algorithms:
        if not ours.is_own:
            usual = ours.keywords | usual
    for keyword, default in asked.items():
        if clash := _clash(problem, keyword, default, usual):
            raise InputError(
                f"{name_of(function)}() has the keyword {keyword!r}, {clash}; rename it."
            )
    first_paragraph = (_without_partial(function).__doc__ or "").strip().partition("\n\n")[0]
    code = code_of(function)
    return OwnAlgorithm(
        name,
        title,
        function,
        " ".join(first_paragraph.split()) or _SUMMARY,
        file=code.co_filename if code else "",
        asked=asked,
        takes_any=takes_any,
        usual=usual,
    )


def _without_partial(function: Callable[..., Any]) -> Callable[..., Any]:
    return function.func if isinstance(function, functools.partial) else function


def _signature(function: Callable[..., Any]) -> tuple[dict[str, Any], bool]:
    """The keywords after the instance, and whether there are `**keywords`."""
    form = f"def {name_of(function)}(instance, *, k)"
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise InputError(f"An algorithm cannot be async; write it as: {form}.")
    try:
        signature = inspect.signature(function)
        signature.bind_partial("the instance")
    except (TypeError, ValueError):
        raise InputError(
            f"{name_of(function)}() must take the instance first, as in: {form}."
        ) from None
    _, *others = signature.parameters.values()
    asked = {each.name: each.default for each in others if each.kind in _BY_KEYWORD}
    return asked, any(each.kind == each.VAR_KEYWORD for each in others)


def _clash(problem: Problem, keyword: str, default: Any, usual: dict[str, Any]) -> str | None:
    """Why the function cannot mean by this keyword what locroute does, as a clause."""
    if keyword in _RESERVED:
        return "which locroute keeps for itself"
    if in_question(keyword) and keyword not in usual:
        return f"which belongs to other problems than {problem.name}"
    parameter = PARAMETERS.get(keyword)
    kind = _kind_of(default)
    if not (parameter and kind):
        return None
    if parameter.kind == "choice":
        fits = default in parameter.choices
    else:
        fits = kind == parameter.kind or (kind, parameter.kind) == ("whole", "number")
    return None if fits else f"which is locroute's “{parameter.label}” and cannot be {default!r}"


def _kind_of(default: Any) -> Kind | None:
    if isinstance(default, bool):
        return "switch"
    if isinstance(default, Integral):
        return "whole"
    if isinstance(default, Real):
        return "number"
    return "text" if isinstance(default, str) else None
