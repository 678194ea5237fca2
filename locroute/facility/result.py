"""From an allocation to the `Result` that a user sees."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from locroute.core import Budget, Floats, Result, Step
from locroute.core.claims import Claim
from locroute.core.result import Flow
from locroute.core.run.conclusion import conclude
from locroute.facility.incumbent import Best

COLUMNS = ("demand", "opening_cost", "site_capacity", "unit_cost", "group", "fixed_site")
_PART_OF = {"farthest": "farthest", "fewest": "sites", "coverage": "beyond"}


def details_of(
    amounts: Floats,
    distances: Floats,
    unit_costs: Floats,
    *,
    opening: float,
    rate: float,
    demand: float,
    far_demand: float | None,
) -> dict[str, Any]:
    """Each array has an entry for each flow. With no service distance, `far_demand` is None."""
    total = demand or 1.0
    carried = float((amounts * distances).sum())
    details: dict[str, Any] = {
        "costs": {
            "opening": opening,
            "handling": float((amounts * unit_costs).sum()),
            "freight": rate * carried,
        },
        "largest_distance": float(distances.max()),
        "mean_distance": carried / total,
    }
    if far_demand is not None:
        details["share_within"] = 1 - far_demand / total
    return details


def parts_of(objective: str, costs: dict[str, float], value: float) -> dict[str, float]:
    """The `costs`, if money is the objective; and else the objective's `value` under its name."""
    return dict(costs) if objective == "cost" else {_PART_OF[objective]: value}


def facility_result(
    best: Best,
    algorithm: str,
    budget: Budget,
    *,
    claim: Claim,
    show_bound: bool = True,
    trace: Iterable[Step] | None = None,
    notes: Iterable[str] = (),
) -> Result:
    problem = best.problem
    instance = problem.instance
    allocation = best.solution
    assert allocation
    amounts = allocation.amounts(problem.demand)
    has_service_distance = problem.parameters["within"] is not None
    details = details_of(
        amounts,
        problem.distances[allocation.site, allocation.client],
        problem.unit_cost[allocation.site],
        opening=float(problem.opening_cost[allocation.sites].sum()),
        rate=problem.rate,
        demand=problem.total_demand,
        far_demand=allocation.far_demand(problem) if has_service_distance else None,
    )

    clients = problem.clients[allocation.client]
    sites = problem.sites[allocation.site]
    order = np.lexsort((sites, clients))
    flows = map(
        Flow,
        instance.ids_of(clients[order]),
        instance.ids_of(sites[order]),
        amounts[order].tolist(),
    )
    order = problem.clients.argsort()
    served_by = instance.ids_of(problem.sites[allocation.served_by[order]])
    return conclude(
        instance,
        budget,
        problem="facility-location",
        algorithm=algorithm,
        parameters=dict(problem.parameters),
        columns=COLUMNS,
        sites=problem.sites[allocation.sites],
        parts=parts_of(problem.objective, details["costs"], best.cost),
        bound=min(best.bound, best.cost),
        show_bound=show_bound,
        certificates=best.certificates,
        resolution=problem.resolution,
        claim=claim,
        assignment=dict(zip(instance.ids_of(problem.clients[order]), served_by, strict=True)),
        flows=list(flows),
        details=details,
        notes=notes,
        trace=best.trace if trace is None else trace,
    )
