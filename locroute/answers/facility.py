"""Pricing open sites and their flows: facility location."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from locroute.answers.allocating import allocated
from locroute.answers.common import (
    Priced,
    Values,
    beyond_radius,
    closed_site_violations,
    exactly,
    names,
    quota_violations,
    require_a_site,
    site_violations,
    with_pinned,
)
from locroute.answers.given import Given, GivenFlow
from locroute.checking.facility import ANY_SITE, Terms, terms_of
from locroute.core import Budget, Floats, InputError, Instance, Ints
from locroute.core.limits import SLACK
from locroute.core.result import Flow
from locroute.core.sites import require_clients
from locroute.core.text import plural
from locroute.core.what_if import as_given
from locroute.facility.result import COLUMNS, details_of, parts_of

_HASTY_SECONDS = 0.1  # For clients that `with_flows` has not placed, as in a frame of the player.


class _Network(NamedTuple):
    """The flows as columns, by client and then by site."""

    client: Ints
    site: Ints
    amount: Floats
    distance: Floats


def with_flows(
    instance: Instance, answer: dict[str, Any], values: Values, budget: Budget, notes: list[str]
) -> dict[str, Any]:
    """The answer with flows for every client. It may take all the time to find the best ones."""
    sites, flows, left_out = _decided(instance, answer, values)
    lacks_a_pinned_site = 0 < len(Given(instance, answer).open()) < len(sites)
    if lacks_a_pinned_site:
        return answer  # `price` tries it with that site and without.
    flows, own = allocated(instance, sites, flows, values, budget)
    notes += [*left_out, *own]
    return {"open": instance.ids_of(sites), "flows": _named(instance, flows)}


def price_facility_location(
    instance: Instance, answer: Mapping[str, Any], values: Values
) -> Priced:
    terms = terms_of(instance, values)
    sites, flows, notes = _decided(instance, answer, values)
    flows, own = allocated(instance, sites, flows, values, Budget(_HASTY_SECONDS, threads=1))
    flows = sorted(flows)
    client, site, amount = map(np.array, zip(*flows, strict=True))
    network = _Network(client, site, amount, instance.metric.pairs(client, site))

    far = float(amount[network.distance > terms.within].sum())
    details = details_of(
        amount,
        network.distance,
        instance.unit_costs[site],
        opening=float(terms.opening_cost[sites].sum()),
        rate=terms.rate,
        demand=float(instance.demand.sum()),
        far_demand=far if terms.within < math.inf else None,
    )
    objectives = {
        "cost": sum(details["costs"].values()),
        "farthest": details["largest_distance"],
        "fewest": float(len(sites)),
        "coverage": far,
    }

    main_site = {flow.client: flow.site for flow in sorted(flows, key=lambda flow: flow.amount)}
    return Priced(
        open=sites,
        parts=parts_of(terms.objective, details["costs"], objectives[terms.objective]),
        violations=[
            *site_violations(instance, sites, values),
            *quota_violations(instance, sites, values),
            *closed_site_violations(instance, sites, site.tolist()),
            *_share_violations(instance, values, terms, far),
            *_overloads(instance, values, terms, sites, network),
            *_of_clients(instance, terms, network),
            *beyond_radius(instance, values, client, site, network.distance),
        ],
        fields={
            "assignment": {instance.ids[u]: instance.ids[main_site[u]] for u in sorted(main_site)},
            "flows": _named(instance, flows),
            "details": details,
        },
        columns=COLUMNS,
        notes=(*notes, *own),
    )


def _named(instance: Instance, flows: list[GivenFlow]) -> list[Flow]:
    ids = instance.ids
    return [Flow(ids[flow.client], ids[flow.site], flow.amount) for flow in flows]


def _decided(
    instance: Instance, answer: Mapping[str, Any], values: Values
) -> tuple[list[int], list[GivenFlow], list[str]]:
    """The open sites, the flows that the answer settles, and notes on what is left out."""
    require_clients(instance)
    given = Given(instance, answer, "open", "assignment", "flows")
    drawn: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for flow in given.flows():
        drawn[flow.client][flow.site] += flow.amount
    for client, site in given.assignment().items():
        if client not in drawn:
            drawn[client][site] = float(instance.demand[client])
        elif site not in drawn[client]:
            raise InputError(
                f"In the answer, {names(instance, [client])} is assigned to "
                f"{names(instance, [site])}, but its flows come from "
                f"{names(instance, drawn[client])}. Make them agree, or give only the assignment "
                "or only the flows."
            )
    notes = []
    if others := [u for u in drawn if not instance.is_client[u] and any(drawn[u].values())]:
        notes.append(f"Only clients draw on sites, so {names(instance, others)} draws nothing.")
    flows = [
        flow
        for client, amounts in drawn.items()
        if instance.is_client[client]
        for flow in _flows_of(instance, client, amounts)
    ]
    sites = with_pinned(instance, given.open() or (flow.site for flow in flows), values)
    require_a_site(sites)
    return sites, flows, notes


def _flows_of(instance: Instance, client: int, amounts: dict[int, float]) -> list[GivenFlow]:
    """Amounts that meet the demand as it was before a what-if grow with the demand factor."""
    drawn = math.fsum(amounts.values())
    if not drawn:
        return [GivenFlow(client, next(iter(amounts)), 0.0)]
    demand = float(instance.demand[client])
    usual = float(as_given(instance).demand[client])
    factor = demand / usual if math.isclose(drawn, usual, rel_tol=SLACK) else 1.0
    return [GivenFlow(client, site, factor * amount) for site, amount in amounts.items() if amount]


def _share_violations(instance: Instance, values: Values, terms: Terms, far: float) -> list[str]:
    if not values.get("share") or far <= terms.far_allowance:
        return []
    total = float(instance.demand.sum())
    return [
        f"A demand of {exactly(far)} out of {exactly(total)} is farther than "
        f"{exactly(values['within'])} from its site, but the share of "
        f"{exactly(100 * values['share'])}% allows only {exactly((1 - values['share']) * total)}."
    ]


def _overloads(
    instance: Instance, values: Values, terms: Terms, sites: list[int], network: _Network
) -> Iterator[str]:
    holds = instance.capacities
    if values.get("depot_capacity") is not None:
        holds = np.full(len(instance), values["depot_capacity"])
    loads = np.bincount(network.site, network.amount, len(instance))
    overloaded = np.flatnonzero(loads > terms.capacity)
    total = instance.demand.sum()
    if len(overloaded) and len(sites) > 1 and total > terms.capacity[sites].sum():
        yield (
            f"The demand is {exactly(total)}, but the {len(sites):,} open sites together hold "
            f"only {exactly(holds[sites].sum())}."
        )
    for site in overloaded.tolist():
        yield (
            f"{names(instance, [site])} serves {exactly(loads[site])}, but its capacity is "
            f"{exactly(holds[site])}."
        )


def _of_clients(instance: Instance, terms: Terms, network: _Network) -> Iterator[str]:
    demand = instance.demand
    drawn = np.bincount(network.client, network.amount, len(instance))
    for u in np.flatnonzero(abs(drawn - demand) > 2 * SLACK * demand).tolist():
        yield (
            f"{names(instance, [u])} draws {exactly(drawn[u])}, but its demand is "
            f"{exactly(demand[u])}."
        )
    sources = np.bincount(network.client)
    for u in () if terms.split else np.flatnonzero(sources > 1).tolist():
        yield (
            f"{names(instance, [u])} draws on {plural(sources[u], 'site')}, but demands may not "
            "be split."
        )
    fixed = terms.fixed_site[network.client]
    for place in np.flatnonzero((fixed != ANY_SITE) & (fixed != network.site)).tolist():
        yield (
            f"{names(instance, [network.client[place]])} draws on "
            f"{names(instance, [network.site[place]])}, but must stay with "
            f"{names(instance, [fixed[place]])}."
        )
