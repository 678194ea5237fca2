"""What the catalog records about a problem, an algorithm and a parameter."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from locroute.core.caching import cached_property
from locroute.core.checks import one_of
from locroute.core.limits import MAX_POINTS

if TYPE_CHECKING:  # The help reads the parameters, and should not wait for numba.
    from locroute.core import Instance

Kind = Literal["whole", "number", "switch", "choice", "text", "ids", "quotas", "cables"]

# What-ifs change the points, so every algorithm takes them. These values change nothing.
WHAT_IFS: dict[str, Any] = {"close": [], "demand_factor": 1.0, "detour": 1.0}
WHAT_IF_GROUP = "What if"  # The app folds them under this.
DAY_GROUP = "Delivery day"  # A problem that has this fold reads the fleet too.

_NO_PARAMETERS = ("instance", "budget", "baseline")  # `solve` gives these itself.


@dataclass(frozen=True)
class Parameter:
    name: str  # The keyword of `solve`.
    flags: tuple[str, ...]
    kind: Kind
    label: str  # Plain words, then the symbol.
    help: str
    choices: tuple[str, ...] = ()
    # A constraint changes which answers are allowed, so no algorithm may quietly ignore it.
    constraint: bool = False

    @property
    def flag(self) -> str:
        """The one by which messages name it."""
        return self.flags[-1].partition("/")[0]


@dataclass(frozen=True)
class Algorithm:
    """`run(instance, *, …, budget)` is a function, or `Lazy`; its keywords are the parameters."""

    name: str
    title: str
    run: Callable[..., Any]
    summary: str  # One or two sentences on what it does.
    guarantee: str = ""  # The factor and its conditions, in words. Each result states its own.
    max_points: int = MAX_POINTS  # From the benchmark `sizes.growing`.
    # Any other reason not to try this instance with these parameters, as a clause.
    other_refusal: Callable[[Instance, Mapping[str, Any]], str | None] | None = None
    terms: Callable[..., Any] | None = None  # What `run` hands its `**keywords` to, if it has any.
    objectives: tuple[str, ...] = ()  # Those that it is for, if not for all of its problem's.

    is_own: ClassVar[bool] = False  # Whether it is a user's: see `own/entry.py`.

    @cached_property
    def keywords(self) -> dict[str, Any]:
        """The function's parameters with their defaults, or `REQUIRED`."""
        functions = filter(None, (self.terms, self.run))
        return {
            name: parameter.default
            for function in functions
            for name, parameter in inspect.signature(function).parameters.items()
            if name not in _NO_PARAMETERS and parameter.kind != parameter.VAR_KEYWORD
        }

    @cached_property
    def own_keywords(self) -> list[str]:
        """Those of a user's function that locroute does not know."""
        return []

    @cached_property
    def own_parameters(self) -> dict[str, Parameter]:
        """Those of `own_keywords` whose default has a type that a widget or a flag can give."""
        return {}

    @property
    def takes_baseline(self) -> bool:
        return "baseline" in inspect.signature(self.run).parameters

    def is_for(self, values: Mapping[str, Any]) -> bool:
        """Whether it minimises the objective that these values choose."""
        return not self.objectives or values.get("objective") in (None, *self.objectives)

    def requires(self, keyword: str) -> bool:
        return self.keywords.get(keyword) is REQUIRED

    def refusal(self, instance: Instance, values: Mapping[str, Any]) -> str | None:
        if len(instance) > self.max_points:
            return f"it takes at most {self.max_points:,} points, and there are {len(instance):,}"
        return self.other_refusal(instance, values) if self.other_refusal else None


REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Objective:
    """One of the values of the parameter `objective`."""

    title: str  # In plain words.
    term: str  # The field's name for the problem.
    measure: str  # What a result's `cost` then is.
    in_front: tuple[str, ...]  # The parameters that pose it. The app folds the others away.
    finds: str = ""  # The limit whose least value it finds, and which it therefore does not need.
    idle: tuple[str, ...] = ()  # Parameters that cannot change its value.
    is_distance: bool = False

    def measured(self, unit: str) -> str:
        """The title of an axis or a column. `unit` is that of the distances."""
        return f"{self.measure} ({unit})" if unit and self.is_distance else self.measure


@dataclass(frozen=True, kw_only=True)
class Problem:
    """All that the pages, the pictures and the exports need to know of a problem."""

    name: str
    title: str
    question: str  # What it asks, in one line for someone new to the field.
    objective: str  # One sentence on what is minimised.
    source: str  # The paper, as a citation.
    algorithms: tuple[Algorithm, ...]  # The default comes first.
    # Parameter values that suit an instance, given those already chosen. The app starts from them.
    suggest: Callable[[Instance, Mapping[str, Any]], dict[str, Any]]
    labels: Mapping[str, str] = field(default_factory=dict)  # Its own words for some parameters.
    units: Callable[[Instance, Mapping[str, Any]], Mapping[str, str]] | None = None
    idle: Callable[[Instance], Collection[str]] | None = None  # What the points overrule.
    folded: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # The app's further groups.
    objectives: Mapping[str, Objective] = field(default_factory=dict)  # The default comes first.

    family: str  # Its solvers' package, whose name its module in `draw/runs/dispatch/` has too.
    page: str  # The script in `pages/` that shows it.
    tables: tuple[str, ...]  # What an answer has besides its sites: see `exports/tables.py`.
    answer_tables: tuple[str, ...]  # Those from which `evaluate` can read an answer, best first.
    quick_algorithm: str  # It gives the lower bound for a user's own answer.
    # Checks the parameters that `evaluate` cannot, and gives them as a result records them.
    as_recorded: Callable[[Instance, Mapping[str, Any]], dict[str, Any]] | None = None
    site: str = "site"  # What it calls a site,
    client: str = "client"  # and a client.
    part_names: Mapping[str, str] = field(default_factory=dict)  # Plainer words for some parts.
    cost_is_length: bool = False
    directed: bool = False  # Whether it keeps the two directions of a distance apart.
    client_by_site: bool = False  # Whether it can do without distances between clients.
    has_tree_metric: bool = False  # Whether its forest is measured by `Instance.tree_metric`.
    has_rates: bool = False  # Whether depots, trips and time count: see `planning.result.Rates`.

    def label(self, parameter: Parameter, instance: Instance, values: Mapping[str, Any]) -> str:
        """A parameter's label, with its unit if that is known."""
        label = self.labels.get(parameter.name, parameter.label)
        unit = self.units and self.units(instance, values).get(parameter.name)
        return f"{label} ({unit})" if unit else label

    @property
    def has_flows(self) -> bool:
        """Whether an answer says how much each client draws from each site."""
        return "flows" in self.answer_tables

    def objective_in(self, values: Mapping[str, Any]) -> Objective | None:
        """None if it has no choice of objective, or if the values name an unknown one."""
        return self.objectives.get(values.get("objective") or next(iter(self.objectives), ""))

    def measure(self, values: Mapping[str, Any], unit: str = "") -> str:
        """What the `cost` of an answer to these values is, as a title."""
        objective = self.objective_in(values)
        return objective.measured(unit) if objective else "Cost"

    def has_a_cost(self, values: Mapping[str, Any]) -> bool:
        """Whether an answer that is better may be called cheaper."""
        return self.measure(values) == "Cost"

    def shown_for(self, values: Mapping[str, Any]) -> Problem:
        """The same, with the parameters that pose the chosen objective in no fold."""
        if not (objective := self.objective_in(values)):
            return self
        folded = {
            title: tuple(name for name in names if name not in objective.in_front)
            for title, names in self.folded.items()
        }
        return replace(self, folded=folded)

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The parameters that the app folds away, by title; "More settings" follows these."""
        return {**self.folded, WHAT_IF_GROUP: tuple(WHAT_IFS)}

    @property
    def own_parameters(self) -> dict[str, Parameter]:
        """Those of all the users' algorithms for it."""
        return {
            name: parameter
            for entry in self.algorithms
            for name, parameter in entry.own_parameters.items()
        }

    def algorithm(self, name: object) -> Algorithm:
        by_name = {algorithm.name: algorithm for algorithm in self.algorithms}
        return by_name[one_of(f"{self.name} algorithm", name, by_name)]

    @property
    def keywords(self) -> list[str]:
        """The parameters that any of its algorithms takes, and those that `solve` sees to."""
        own = (name for entry in self.algorithms for name in entry.keywords)
        return list(dict.fromkeys([*own, *WHAT_IFS, "baseline"]))
