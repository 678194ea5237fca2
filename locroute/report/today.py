"""Today's plan beside the new one, in the same rows on the page, in the terminal and in files."""

from typing import NamedTuple

from locroute.answers.comparison import baseline_of, figures_of
from locroute.catalog import problem_named
from locroute.core import Instance, Result
from locroute.report.objective import measure_of, objective_of, unit_of
from locroute.report.supply import Supply

_PARTS = {
    "opening": "Opening",
    "trips": "Sending out trips",
    "vehicles": "Using vehicles",
    "time": "Working time",
}


class Change(NamedTuple):
    what: str
    today: float | None
    plan: float | None
    change: float
    is_part: bool = False  # Of the cost, which is the row above the parts.

    @property
    def fraction(self) -> float | None:
        return self.change / self.today if self.today else None


def changes(instance: Instance, result: Result) -> list[Change]:
    """No rows if the result has no baseline."""
    if not (today := result.details.get("baseline")):
        return []
    problem = problem_named(result.problem)
    plan = figures_of(result)

    def row(what: str, before: float, after: float, is_part: bool = False) -> Change:
        return Change(what, before, after, after - before, is_part)

    measure = measure_of(result)
    what = measure.name if measure.is_cost else _with_unit(measure.name, unit_of(instance, result))
    rows = [row(what, today["cost"], plan["cost"])]
    if len(result.parts) > 1:
        for name, value in result.parts.items():
            what = _PARTS.get(name) or problem.part_names.get(name, name)
            what = what.capitalize() if what.isascii() else what
            rows.append(row(what, today["parts"][name], value, is_part=True))
    if "length" in plan:
        unit = f" ({instance.unit})" if instance.unit else ""
        what = "Driving time" if instance.roads else "Distance"
        rows.append(row(what + unit, today["length"], plan["length"]))
    if "kilometres" in plan:
        rows.append(row("Distance (km)", today["kilometres"], plan["kilometres"]))
    if "trips" in plan:
        rows.append(row("Trips", today["trips"], plan["trips"]))
    if "vehicles" in plan and "vehicles" in today:
        rows.append(row("Vehicles", today["vehicles"], plan["vehicles"]))
    if result.flows is not None and (baseline := baseline_of(instance, result)):
        before = _service(instance, baseline)
        rows += [row(what, before[what], now) for what, now in _service(instance, result).items()]
    if objective_of(result) != "fewest":
        rows.append(row(f"{problem.site.capitalize()}s", len(today["open"]), len(result.open)))
    if "moved" in today:
        who = "that" if problem.client == "point" else "who"
        what = f"{problem.client.capitalize()}s {who} change {problem.site}"
        rows.append(Change(what, None, None, len(today["moved"])))
    return rows


def _service(instance: Instance, result: Result) -> dict[str, float]:
    """The figures of facility location, but for the objective."""
    supply = Supply.of(instance, result)
    objective = objective_of(result)
    figures = {}
    if objective != "cost":
        figures["Cost"] = supply.cost(instance.index(result.open))
    figures[_with_unit("Mean distance", instance.unit)] = supply.mean_distance
    if objective != "farthest":
        figures[_with_unit("Farthest distance", instance.unit)] = supply.largest_distance
    if (share := supply.share_within) is not None:
        figures["Demand covered (%)"] = 100 * share
    return figures


def _with_unit(what: str, unit: str) -> str:
    return f"{what} ({unit.strip()})" if unit else what


def todays_violations(result: Result) -> list[str]:
    """The limits that today's plan breaks. A cost that keeps fewer limits is no fair yardstick."""
    return list(result.details.get("baseline", {}).get("violations", ()))
