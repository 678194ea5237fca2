"""Changes to an instance. Each returns a new one, so undoing is keeping the old."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from locroute.core import Floats, InputError, Instance, Ints, validation
from locroute.core.checks import non_negative, whole_number
from locroute.core.leaving_out import only
from locroute.core.lookup import sites_in
from locroute.core.metrics.symmetric import PointMetric
from locroute.instances.days import keeping_depots, with_one_more
from locroute.instances.generators import strips

_OF_TODAY = ("current_site", "current_trip", "current_order")
_NAMING_SITES = {"current_site": "is served from there today", "fixed_site": "must stay with it"}


def movable(instance: Instance) -> bool:
    """Whether distances follow from the positions alone, so that points can be added and moved."""
    return isinstance(instance.metric, PointMetric) and instance.second_metric is None


def add_point(instance: Instance, position: ArrayLike) -> Instance:
    """Add a client of typical demand. It is a site too if most clients are.

    It joins the group of its nearest point.
    """
    from locroute.io.point_table import with_free_ids

    clients = instance.clients
    name = with_free_ids([*instance.ids, ""], len(instance))[-1]
    demands = np.sort(instance.demand[instance.demand > 0])
    is_site = not len(clients) or instance.is_site[clients].mean() > 0.5
    demand = demands[len(demands) // 2] if len(demands) else 1
    grown = replace(
        with_one_more(instance, demand),
        ids=(*instance.ids, name),
        demand=np.r_[instance.demand, demand],
        is_client=np.r_[instance.is_client, True],
        is_site=np.r_[instance.is_site, is_site],
        opening_cost=np.r_[instance.opening_cost, np.median(instance.opening_cost) * is_site],
        site_capacity=_grown(instance.site_capacity, instance.sites),
        unit_cost=_grown(instance.unit_cost, instance.sites),
        service_time=_grown(instance.service_time, clients),
        names=instance.names and (*instance.names, ""),
        groups=instance.groups and (*instance.groups, ""),
        _decisions={name: (*cells, "") for name, cells in instance._decisions.items()},
    )
    grown = at_positions(grown, np.r_[_plane(instance).points, [position]])
    if not instance.groups:
        return grown
    # Where only the sites have groups, a client is no guide to a new site's.
    alike = np.flatnonzero(instance.is_site == is_site)
    (nearest,) = grown.metric.nearest([len(instance)], alike)[1].tolist() if len(alike) else [0]
    return set_group(grown, len(instance), instance.groups[nearest])


def _grown(column: Floats | None, among: Ints) -> Floats | None:
    """A column that the points may lack, with one more value: a typical one among these."""
    if column is None:
        return None
    typical = np.sort(column[among] if len(among) else column)
    return np.r_[column, typical[len(typical) // 2]]


def move_point(instance: Instance, point: int, position: ArrayLike) -> Instance:
    return at_positions(instance, _with_value(_plane(instance).points, point, position))


def at_positions(instance: Instance, positions: Floats) -> Instance:
    metric = _plane(instance)
    positions = validation.coordinates(positions, instance.ids, instance.geographic)
    moved = PointMetric(positions, metric.distance, metric.rounding)
    return replace(instance, metric=moved, positions=positions)


def in_the_plane(instance: Instance, positions: Floats) -> Instance:
    """The same points at these positions, with straight lines for their distances."""
    return replace(instance, metric=PointMetric(positions), positions=positions)


def delete_point(instance: Instance, point: int) -> Instance:
    if len(instance) == 1:
        raise InputError("The last point cannot be deleted.")
    for column in columns_of_sites(instance):
        for client, site in sites_in(instance, column).items():
            if site == point != client:
                raise InputError(
                    f"{instance.label(point)!r} cannot be deleted, since "
                    f"{instance.label(client)!r} {_NAMING_SITES[column]}. "
                    "Change that on the Data page first."
                )
    return keeping_depots(instance, only(instance, np.arange(len(instance)) != point))


def columns_of_sites(instance: Instance) -> list[str]:
    """Those that name sites, if all that they name are among the points. Edits keep them so."""
    sound = []
    for column in _NAMING_SITES:
        with suppress(InputError):
            sites_in(instance, column)
            sound.append(column)
    return sound


def has_todays_plan(instance: Instance) -> bool:
    return any(any(instance._decisions.get(name, ())) for name in ("current_site", "current_trip"))


def without_todays_plan(instance: Instance) -> Instance:
    others = {name: cells for name, cells in instance._decisions.items() if name not in _OF_TODAY}
    return replace(instance, _decisions=others)


def set_demand(instance: Instance, point: int, demand: float) -> Instance:
    demand = non_negative(f"The demand of point {instance.ids[point]!r}", demand)
    return _with_demands(instance, _with_value(instance.demand, point, demand))


def _with_demands(instance: Instance, demand: Floats) -> Instance:
    """A point with no demand gets no visit, so it has no second demand either."""
    if instance.demand2 is None:
        return replace(instance, demand=demand)
    demand2 = instance.demand2 * (demand > 0)
    return replace(instance, demand=demand, demand2=demand2 if demand2.any() else None)


def set_group(instance: Instance, point: int, group: str) -> Instance:
    groups = list(instance.groups or [""] * len(instance))
    groups[point] = group
    return replace(instance, groups=tuple(groups))


def allow_site(instance: Instance, point: int, allowed: bool) -> Instance:
    is_site = _with_value(instance.is_site, point, allowed)
    return keeping_depots(instance, replace(instance, is_site=is_site))


def with_sites(instance: Instance, count: int, rule: str, also_clients: bool) -> Instance:
    """Make `count` points the only sites, by one of `SITE_RULES`. The others are clients."""
    count = min(whole_number("The number of sites", count), len(instance))
    is_site = np.isin(np.arange(len(instance)), SITE_RULES[rule](instance, count))
    is_client = np.ones(len(instance), bool) if also_clients else ~is_site
    if not is_client.any():
        raise InputError(f"{count:,} sites leave no client; choose fewer.")
    demand = np.where(is_client, np.where(instance.is_client, instance.demand, 1.0), 0.0)
    changed = replace(_with_demands(instance, demand), is_site=is_site, is_client=is_client)
    return keeping_depots(instance, changed)


def with_opening_cost(instance: Instance, price: float) -> Instance:
    return replace(
        instance,
        opening_cost=np.where(instance.is_site, non_negative("The opening cost", price), 0.0),
    )


def with_site_terms(
    instance: Instance,
    opening: Floats,
    holds: Floats,
    site: int,
    cost: float,
    capacity: float | None,
) -> Instance:
    """Give the sites these opening costs and capacities, and one of them others."""
    opening = _with_value(opening, site, non_negative("The opening cost", cost))
    holds = _with_value(holds, site, np.inf if capacity is None else capacity)
    return replace(
        instance,
        opening_cost=opening * instance.is_site,
        site_capacity=validation.site_capacities(
            np.where(instance.is_site, holds, np.inf), instance.ids
        ),
    )


def with_groups(instance: Instance, count: int) -> Instance:
    """Cut the map into this many groups from west to east; 0 removes the groups."""
    if instance.positions is None:
        west_to_east = instance.metric.matrix([0])[0]
    else:
        west_to_east = instance.positions[:, int(instance.geographic)]
    groups = strips(west_to_east, count)
    return replace(instance, groups=None if groups is None else tuple(groups))


def with_second_metric(instance: Instance, positions: Floats | None) -> Instance:
    if positions is None:
        return replace(instance, second_metric=None)
    return replace(
        instance, second_metric=PointMetric(validation.coordinates(positions, instance.ids))
    )


def _spread_out(instance: Instance, count: int) -> Ints:
    """Start at the largest demand, then always take the point farthest from those taken."""
    chosen = [int(instance.demand.argmax())]
    away = np.full(len(instance), np.inf)
    while len(chosen) < count:
        away = np.minimum(away, instance.metric.matrix(chosen[-1:])[0])
        away[chosen[-1]] = -1
        chosen.append(int(away.argmax()))
    return np.array(chosen)


SITE_RULES = {
    "At random": lambda instance, count: np.random.RandomState(0).permutation(len(instance))[
        :count
    ],
    "Largest demands": lambda instance, count: np.argsort(-instance.demand, kind="stable")[:count],
    "Spread out": _spread_out,
}


def _plane(instance: Instance) -> PointMetric:
    if not (movable(instance) and isinstance(instance.metric, PointMetric)):
        raise InputError("These distances do not follow from positions, so points cannot move.")
    return instance.metric


def _with_value(values: np.ndarray, point: int, value: ArrayLike) -> np.ndarray:
    changed = values.copy()
    changed[point] = value
    return changed
