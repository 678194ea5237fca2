"""Which problems can be solved where some pairs of points have no distance."""

from collections.abc import Mapping
from typing import Any

from locroute.catalog.entries import Algorithm, Problem
from locroute.core import InputError, Instance
from locroute.core.metrics import CostMetric
from locroute.core.travel import mean_of_directions

CLIENT_BY_SITE_PROBLEMS = ("matroid-median", "median-forest")
DIRECTED_PROBLEMS = ("location-routing", "depot-planning")


def check_distances(
    problem: Problem, method: Algorithm, instance: Instance, values: Mapping[str, Any]
) -> list[str]:
    """Refuse what needs distances that the file does not give.

    `Instance.from_costs` defines those distances, so it gets a note instead.
    """
    if problem.name not in DIRECTED_PROBLEMS:
        mean_of_directions(instance)  # To refuse before the run. Its note comes with the result.
    if not (instance.client_by_site or isinstance(instance.metric, CostMetric)):
        return []
    if problem.name not in CLIENT_BY_SITE_PROBLEMS:
        needs, instead = f"`{problem.name}`", "Solve `matroid-median` or `median-forest`"
    elif values.get("rho"):
        needs, instead = "The forest", "Set --rho to 0"
    elif method.name == "k-tree":
        needs, instead = "`k-tree`", "Use `best`"
    else:
        return []
    if instance.client_by_site:
        raise InputError(
            f"{needs} needs the distances between clients, and a client-by-site table has none. "
            f"{instead}, or give positions or a full distance matrix."
        )
    return [
        "The table has no distances between clients, or between sites, so each is taken as the "
        "cheapest way through one point of the other kind."
    ]
