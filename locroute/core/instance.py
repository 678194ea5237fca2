"""The points of a problem, with their distances, demands and roles."""

import hashlib
import importlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from locroute.core import validation
from locroute.core.arrays import Bools, Floats, Ints
from locroute.core.caching import cached_property
from locroute.core.display import summary_html
from locroute.core.errors import InputError
from locroute.core.fleet import Fleet, checked_fleet, checked_vehicle_types
from locroute.core.frame_labels import in_order, labels_of
from locroute.core.limits import check_size
from locroute.core.metrics.directed import DirectedDistances, needs_directions
from locroute.core.metrics.networks import Network
from locroute.core.metrics.roads import Roads
from locroute.core.metrics.symmetric import CostMetric, MatrixMetric, Metric, PointMetric
from locroute.core.text import abridged, either, number, plural
from locroute.core.windows import Windows, checked_windows

if TYPE_CHECKING:
    import networkx
    import pandas

_MOST_DISTANCES = 200_000_000  # 1.6 GB


class Columns(TypedDict, total=False):
    """The optional columns of a point table, as keywords of every constructor."""

    names: Iterable[Any] | None
    roles: Iterable[str] | None
    opening_cost: ArrayLike | None
    groups: Iterable[Any] | None
    site_capacity: ArrayLike | None
    unit_cost: ArrayLike | None
    service_time: ArrayLike | None
    current_site: Iterable[Any] | None
    current_trip: Iterable[Any] | None
    current_order: Iterable[Any] | None
    fixed_site: Iterable[Any] | None
    site_status: Iterable[Any] | None
    window_start: Iterable[Any] | None
    window_end: Iterable[Any] | None
    demand2: ArrayLike | None
    vehicle_types: Iterable[Any] | None
    fleet: Iterable[Any] | None  # Its rows are types of vehicle, not points.


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Points to serve and to choose sites from. Build one with a `from_…` method.

    Solvers number the points from 0; users know them by `ids`. Treat the arrays as read-only.

    Attributes
    ----------
    ids
        Each point's id, as text. The other columns are in this order.
    names, groups
        Each point's label, and its group for quotas; or None.
    roles
        Each point's role: `client`, `site`, `both` or `junction`.
    demand
        Each point's weight or load. It is 0 for sites and junctions.
    opening_cost
        The price of opening a site at each point.
    site_capacity, unit_cost
        The most demand that each site serves, and its price for each unit; or None.
    service_time
        The time that a stop at each point takes, or None.
    demand2, vehicle_types
        Each point's second load, and the types of vehicle that may visit it; or None.
    fleet
        The types of vehicle, for a delivery day.
    positions
        Where to draw each point: (x, y), or (lat, lon) if `geographic`; or None.
    geographic
        Whether the positions are degrees.
    notes
        What the reader guessed or skipped.

    Examples
    --------
    >>> instance = Instance.from_points([(0, 0), (3, 4)], demand=[1, 2])
    >>> len(instance), instance.ids
    (2, ('1', '2'))
    """

    metric: Metric  # Always symmetric: beside `directed`, the mean of the two directions.
    ids: tuple[str, ...]
    demand: Floats  # 0 for sites and junctions
    is_client: Bools
    is_site: Bools
    opening_cost: Floats
    names: tuple[str, ...] | None = None
    groups: tuple[str, ...] | None = None  # "" for a point in no group
    second_metric: Metric | None = None  # The tree part's own metric, if it has one.
    positions: Floats | None = None  # Where to draw: (x, y), or (lat, lon) if `geographic`.
    geographic: bool = False
    title: str = ""
    notes: tuple[str, ...] = ()  # What the reader guessed or skipped; copied into each result.
    defaults: Mapping[str, Any] = field(default_factory=dict)  # Parameters the file prescribes.
    drawn_only: bool = False  # Degrees stand beside given distances, which need not be km.
    client_by_site: bool = False  # The file gave no distances between clients, or between sites.
    site_capacity: Floats | None = None  # ∞ where there is no limit.
    service_time: Floats | None = None
    directed: DirectedDistances | None = None  # If two directions differ, or a pair has no route.
    roads: Roads | None = None  # If the distances are driving minutes.
    unread_limits: tuple[str, ...] = ()  # What the file demands and no problem keeps, as nouns.
    windows: Windows | None = None
    demand2: Floats | None = None  # A second measure of load, such as volume.
    vehicle_types: tuple[str, ...] | None = None  # Those that may visit each point; "" for any.
    fleet: Fleet = ()
    unit_cost: Floats | None = None  # The price of a unit of demand that passes through a site.
    # The columns of `validation.DECISIONS` that the points have, as text: today's plan, and what
    # must stay as it is.
    _decisions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    _as_given: "Instance | None" = None  # Before any what-if: see `what_if.py`.

    @classmethod
    def from_points(
        cls,
        xy: ArrayLike,
        demand: ArrayLike | None = None,
        *,
        ids: Iterable[Any] | None = None,
        distance: str = "euclidean",
        rounding: str = "none",
        second: ArrayLike | None = None,
        parents: Iterable[Any] | None = None,
        **columns: Unpack[Columns],
    ) -> "Instance":
        """Points in the plane, or (latitude, longitude) pairs with `distance="great-circle"`.

        Parameters
        ----------
        xy
            Two coordinates a point.
        demand
            One number a point, or one for all. Default: 1.
        ids
            What results call the points, as text. Default: 1, 2, …
        distance
            euclidean, manhattan, or great-circle in kilometres.
        rounding
            Of each distance: none, nearest, floor or ceil.
        second
            The positions that define the median forest's metric for its tree part.
        parents
            An id a point, and None at the root. The points then form a tree, and distances run
            along it.
        **columns
            One value a point each: `names`; `roles` (both, client, site or junction);
            `opening_cost`; `groups`; `site_capacity`; `unit_cost`; `service_time`; and today's plan
            and what must stay, as `current_site`, `current_trip`, `current_order`, `fixed_site` and
            `site_status`. A delivery day has `window_start` and `window_end`, as "08:30" or as
            numbers; `demand2`; `vehicle_types`; and a `fleet`, which is a dict for each type.

        Returns
        -------
        Instance

        Examples
        --------
        >>> Instance.from_points([(0, 0), (3, 4)], ids="ab", distance="manhattan").distances(["a"])
        array([[0., 7.]])
        """
        names = validation.point_ids(ids, _count(xy))
        geographic = distance == "great-circle"
        points = validation.coordinates(xy, names, geographic)
        metric: Metric = PointMetric(points, distance, rounding)
        if parents is not None:
            links = validation.parent_links(parents, names)
            former, metric = metric.former, validation.network(links, metric.pairs(*links.T), names)
            metric.former = former and validation.network(links, former.pairs(*links.T), names)
        other = None
        if second is not None:
            plane = "euclidean" if geographic else distance
            other = PointMetric(validation.coordinates(second, names), plane, rounding)
        instance = cls._over(metric, names, demand, **columns)
        return replace(instance, second_metric=other, positions=points, geographic=geographic)

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        demand: ArrayLike | None = None,
        *,
        ids: Iterable[Any] | None = None,
        second: ArrayLike | None = None,
        positions: ArrayLike | None = None,
        **columns: Unpack[Columns],
    ) -> "Instance":
        """The distance from each row's point to each column's, or ∞ where there is no route.

        The two routing problems keep both directions, and the others take the mean.

        Parameters
        ----------
        matrix
            A square table. A DataFrame's labels become the ids. Its columns, and any other Series
            or DataFrame with the same labels, may be in another order than its rows.
        demand
            One number a point, or one for all. Default: 1.
        ids
            What results call the points, as text. Default: the labels, or else 1, 2, …
        second
            A symmetric matrix for the median forest's tree part.
        positions
            Where to draw the points. They change no distance.
        **columns
            As for `from_points`.

        Returns
        -------
        Instance

        Examples
        --------
        >>> import pandas as pd
        >>> minutes = pd.DataFrame([[0, 7], [9, 0]], index=["Ely", "Rye"], columns=["Ely", "Rye"])
        >>> Instance.from_matrix(minutes).distances(["Rye"], ["Ely"])
        array([[9.]])
        """
        of_rows, of_columns = labels_of(matrix)
        labels = of_rows or of_columns
        names = validation.point_ids(labels if ids is None else ids, _count(matrix, matrix=True))
        notes = []
        if of_rows and of_columns and set(of_rows) != set(of_columns):
            notes.append(
                "The columns have other labels than the rows, so they are taken to be the same "
                "points in the same order."
            )
        matrix = in_order(matrix, labels)
        demand = in_order(demand, labels)
        second = in_order(second, labels)
        positions = in_order(positions, labels)
        ordered = {name: in_order(values, labels) for name, values in columns.items()}
        ordered["fleet"] = columns.get("fleet")
        metric, directed = _measured(matrix, names)
        other = None if second is None else MatrixMetric(validation.distance_matrix(second, names))
        drawn = None if positions is None else validation.coordinates(positions, names)
        instance = replace(cls._over(metric, names, demand, **ordered), notes=tuple(notes))
        return replace(instance, second_metric=other, positions=drawn, directed=directed)

    @classmethod
    def from_costs(
        cls,
        costs: ArrayLike,
        demand: ArrayLike | None = None,
        *,
        opening_cost: ArrayLike | None = None,
        site_capacity: ArrayLike | None = None,
        unit_cost: ArrayLike | None = None,
        groups: Iterable[Any] | None = None,
        client_ids: Iterable[Any] | None = None,
        site_ids: Iterable[Any] | None = None,
    ) -> "Instance":
        """A client-by-site table of costs per unit of demand.

        Parameters
        ----------
        costs
            A row for each client and a column for each site. A DataFrame's labels become the ids,
            and a Series with the same labels may be in another order.
        demand
            One number a client, or one for all. Default: 1.
        opening_cost
            One price a site, or one for all. Default: 0.
        site_capacity
            The most demand that a site serves: one number a site, or one for all. Default: no
            limit, which None and ∞ mean too.
        unit_cost
            The price of a unit of demand through a site: one a site, or one for all. Default: 0.
        groups
            One name a site, for quotas.
        client_ids
            Default: the rows' labels, or else c1, c2, … If a site has one of those labels too,
            each gets a c in front, and a note says so.
        site_ids
            Default: the columns' labels, or else 1, 2, …

        Returns
        -------
        Instance
            The clients, and then the sites.

        Examples
        --------
        >>> Instance.from_costs([[1, 9], [9, 1]], site_ids=["north", "south"]).ids
        ('c1', 'c2', 'north', 'south')
        """
        of_rows, of_columns = labels_of(costs)
        demand = in_order(demand, of_rows)
        opening_cost = in_order(opening_cost, of_columns)
        site_capacity = in_order(site_capacity, of_columns)
        unit_cost = in_order(unit_cost, of_columns)
        groups = in_order(groups, of_columns)
        table = validation.floats(costs, "costs")
        if table.ndim != 2 or not table.size:
            raise InputError("The costs need a row for each client and a column for each site.")
        n, m = table.shape
        check_size(n + m, matrix=True)
        numbered = (f"c{row}" for row in range(1, n + 1))
        sites = validation.point_ids(of_columns if site_ids is None else site_ids, m)
        notes = []
        if client_ids is None and of_rows and not set(of_rows).isdisjoint(sites):
            of_rows = [f"c{label}" for label in of_rows]
            notes.append("Clients and sites share labels, so each client's id has a c in front.")
        clients = validation.point_ids(
            (of_rows or numbered) if client_ids is None else client_ids, n
        )
        weights = validation.amounts(1 if demand is None else demand, clients, "demand")
        opening = validation.amounts(0 if opening_cost is None else opening_cost, sites, "price")
        holds = validation.site_capacities(site_capacity, sites)
        handling = validation.amounts(0 if unit_cost is None else unit_cost, sites, "unit cost")
        instance = cls._over(
            CostMetric(validation.distance_table(table, clients, sites)),
            validation.point_ids(clients + sites, n + m),
            np.r_[weights, np.zeros(m)],
            roles=["client"] * n + ["site"] * m,
            opening_cost=np.r_[np.zeros(n), opening],
            site_capacity=None if holds is None else np.r_[np.full(n, np.inf), holds],
            unit_cost=np.r_[np.zeros(n), handling],
            groups=None if groups is None else ("",) * n + validation.texts(groups, m, "groups"),
        )
        return replace(instance, notes=tuple(notes))

    @classmethod
    def from_networkx(
        cls,
        graph: "networkx.Graph",
        demand: ArrayLike | Mapping[Any, float] | None = None,
        *,
        weight: str = "weight",
        **columns: Unpack[Columns],
    ) -> "Instance":
        """Shortest paths in a connected, undirected graph, whose edges have their `weight`.

        Parameters
        ----------
        graph
            Its nodes are the ids. The node attributes `pos`, `name` and those named like a point
            table's columns are used unless a keyword overrides them.
        demand
            One number a node, or a mapping from nodes to numbers. Default: the attribute, or 1.
        weight
            The attribute that holds an edge's length. If no edge has it, each is 1 long, and a
            note says so.
        **columns
            As for `from_points`.

        Returns
        -------
        Instance

        Examples
        --------
        >>> import networkx as nx
        >>> road = nx.Graph([("a", "b", {"km": 2}), ("b", "c", {"km": 5})])
        >>> Instance.from_networkx(road, weight="km").distances(["a"])
        array([[0., 2., 7.]])
        """
        if graph.is_directed():
            raise InputError("The graph is directed; distances must be the same both ways.")

        def attribute(key: str, default: Any) -> list[Any] | None:
            present = any(key in data for data in graph.nodes.values())
            return [value for _, value in graph.nodes(key, default)] if present else None

        ids = validation.point_ids(graph, _count(graph))
        place = {node: point for point, node in enumerate(graph)}
        links = [(place[a], place[b]) for a, b in graph.edges()]
        lengths, notes = _edge_lengths(graph, weight)
        metric = validation.network(links, lengths, ids)
        if isinstance(demand, Mapping):
            demand = [demand.get(node, 1) for node in graph]
        columns.setdefault("names", attribute("name", ""))
        columns.setdefault("roles", attribute("role", "both"))
        columns.setdefault("opening_cost", attribute("opening_cost", 0))
        columns.setdefault("groups", attribute("group", ""))
        columns.setdefault("site_capacity", attribute("site_capacity", None))
        columns.setdefault("unit_cost", attribute("unit_cost", 0))
        columns.setdefault("service_time", attribute("service_time", 0))
        columns.setdefault("window_start", attribute("window_start", None))
        columns.setdefault("window_end", attribute("window_end", None))
        columns.setdefault("demand2", attribute("demand2", 0))
        columns.setdefault("vehicle_types", attribute("vehicle_types", ""))
        weights = attribute("demand", 1) if demand is None else demand
        instance = replace(cls._over(metric, ids, weights, **columns), notes=notes)
        drawn = attribute("pos", None)
        if drawn is None or any(position is None for position in drawn):
            return instance
        return replace(instance, positions=validation.coordinates(drawn, ids))

    @classmethod
    def _over(
        cls,
        metric: Metric,
        ids: tuple[str, ...],
        demand: ArrayLike | None = None,
        names: Iterable[Any] | None = None,
        roles: Iterable[str] | None = None,
        opening_cost: ArrayLike | None = None,
        groups: Iterable[Any] | None = None,
        site_capacity: ArrayLike | None = None,
        service_time: ArrayLike | None = None,
        window_start: Iterable[Any] | None = None,
        window_end: Iterable[Any] | None = None,
        demand2: ArrayLike | None = None,
        vehicle_types: Iterable[Any] | None = None,
        fleet: Iterable[Any] | None = None,
        unit_cost: ArrayLike | None = None,
        **decisions: Iterable[Any] | None,
    ) -> "Instance":
        """Check the columns and put them beside a finished metric."""
        is_client, is_site = validation.role_masks(roles, ids)
        weights = validation.amounts(1 if demand is None else demand, ids, "demand")
        prices = 0 if opening_cost is None else opening_cost
        second = validation.amounts(0 if demand2 is None else demand2, ids, "second demand")
        second *= is_client
        handling = validation.amounts(0 if unit_cost is None else unit_cost, ids, "unit cost")
        return cls(
            metric,
            ids,
            weights * is_client,
            is_client,
            is_site,
            validation.amounts(prices, ids, "opening cost"),
            None if names is None else validation.texts(names, len(ids), "names"),
            None if groups is None else validation.texts(groups, len(ids), "groups"),
            site_capacity=validation.site_capacities(site_capacity, ids),
            service_time=validation.service_times(service_time, ids),
            windows=checked_windows(window_start, window_end, ids),
            demand2=second if second.any() else None,
            vehicle_types=checked_vehicle_types(vehicle_types, len(ids)),
            fleet=checked_fleet(fleet),
            unit_cost=handling if handling.any() else None,
            _decisions=validation.decisions(decisions, ids),
        )

    def _with_distances(self, matrix: ArrayLike, roads: Roads | None = None) -> "Instance":
        """The same points under the distances of `from_matrix`. Their positions then only draw."""
        metric, directed = _measured(matrix, self.ids)
        return replace(
            self, metric=metric, directed=directed, roads=roads, drawn_only=self.geographic
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<Instance of {len(self):,} points, total demand {self.demand.sum():g}>"

    def _repr_html_(self) -> str:
        clients = plural(len(self.clients), "client")
        sites = plural(len(self.sites), "candidate site")
        rows: dict[str, str | Sequence[str]] = {
            "Points": f"{len(self):,}, with {clients} and {sites}",
            "Ids": abridged(self.ids, 6),
            "Total demand": number(self.demand.sum()),
            "Distances": self._distances_in_words(),
            "Notes": self.notes,
        }
        return summary_html(self.title or "Instance", rows)

    def _distances_in_words(self) -> str:
        if self.roads:
            return "driving minutes"
        if isinstance(self.metric, PointMetric):
            return ", in ".join(filter(None, [self.metric.distance, self.unit]))
        if isinstance(self.metric, Network):
            return f"shortest paths over {plural(len(self.metric.links), 'link')}"
        return "given, in each direction" if self.directed else "given"

    def distances(
        self, rows: Iterable[Any] | None = None, columns: Iterable[Any] | None = None
    ) -> Floats:
        """The distance from each of some points to each of some others.

        Parameters
        ----------
        rows, columns
            The ids of the points to start from, and to go to. Default: all, in the order of `ids`.

        Returns
        -------
        numpy.ndarray
            A new array. Two directions may differ, and ∞ means no route: the routing problems
            see these values, and the others the mean of both directions.

        Examples
        --------
        >>> line = Instance.from_points([(0, 0), (1, 0), (5, 0)], ids="abc")
        >>> line.distances(columns=["a", "c"]).min(axis=1)
        array([0., 1., 0.])
        """
        starts = self._chosen(rows)
        ends = self._chosen(columns)
        if len(starts) * len(ends) > _MOST_DISTANCES:
            raise InputError(
                f"{len(starts):,} × {len(ends):,} distances are more than the limit of "
                f"{_MOST_DISTANCES:,}; ask for fewer rows or columns at a time."
            )
        return self.travel.pairs(starts[:, None], ends[None, :])

    def _chosen(self, ids: Iterable[Any] | None) -> Ints:
        if ids is None:
            return np.arange(len(self))
        is_one = isinstance(ids, str) or not isinstance(ids, Iterable)
        return self.index([ids] if is_one else ids)

    def to_frame(self) -> "pandas.DataFrame":
        """The points as a table, under the headers that `locroute.read` knows.

        Returns
        -------
        pandas.DataFrame
            One row a point. A column that holds only its default is left out, but for `demand`.
            Given distances are not in it: see `distances`.

        Examples
        --------
        >>> Instance.from_points([(0, 0), (3, 4)], demand=[1, 2]).to_frame()
          id    x    y  demand
        0  1  0.0  0.0     1.0
        1  2  3.0  4.0     2.0
        """
        # By name, as the catalog finds its functions: the point table belongs to the readers.
        return importlib.import_module("locroute.io.point_table").point_table(self)

    @property
    def clients(self) -> Ints:
        return np.flatnonzero(self.is_client)

    @property
    def sites(self) -> Ints:
        return np.flatnonzero(self.is_site)

    @property
    def roles(self) -> list[str]:
        table = np.array([["junction", "site"], ["client", "both"]])
        return table[self.is_client.astype(int), self.is_site.astype(int)].tolist()

    @property
    def capacities(self) -> Floats:
        """`site_capacity`, also where the points have no such column."""
        return np.full(len(self), np.inf) if self.site_capacity is None else self.site_capacity

    @property
    def unit_costs(self) -> Floats:
        return np.zeros(len(self)) if self.unit_cost is None else self.unit_cost

    @property
    def service_times(self) -> Floats:
        return np.zeros(len(self)) if self.service_time is None else self.service_time

    @property
    def tree_metric(self) -> Metric:
        """The metric in which the median forest's tree part is measured."""
        return self.second_metric or self.metric

    @property
    def travel(self) -> Metric | DirectedDistances:
        """What the legs of trips are measured by."""
        return self.directed or self.metric

    @property
    def unit(self) -> str:
        if self.roads:
            return "min"
        return "km" if self.geographic and not self.drawn_only else ""

    @cached_property
    def _place(self) -> dict[str, int]:
        return dict(zip(self.ids, range(len(self)), strict=True))

    def index(self, ids: Iterable[Any]) -> Ints:
        """The numbers of the points with these ids."""
        try:
            return np.fromiter(map(self._place.__getitem__, map(str, ids)), np.int64)
        except KeyError as error:
            raise InputError(f"No point has the id {error.args[0]!r}.") from None

    def ids_of(self, points: ArrayLike) -> list[str]:
        return [self.ids[point] for point in np.asarray(points, np.int64).tolist()]

    def label(self, point: int) -> str:
        """What to call a point in a sentence: its name if it has one, else its id."""
        return (self.names and self.names[point]) or self.ids[point]

    def subset(self, points: ArrayLike) -> "Instance":
        """These points alone, with their ids and distances."""
        keep = np.asarray(points, np.int64)
        metric, directed = self.metric.subset(keep), None
        if self.directed:  # What is left may be the same both ways, or lack a detour.
            metric, directed = _measured(self.directed.subset(keep).values, self.ids_of(keep))
        return replace(
            self,
            metric=metric,
            ids=tuple(self.ids_of(keep)),
            demand=self.demand[keep],
            is_client=self.is_client[keep],
            is_site=self.is_site[keep],
            opening_cost=self.opening_cost[keep],
            names=self.names and tuple(self.names[point] for point in keep),
            groups=self.groups and tuple(self.groups[point] for point in keep),
            second_metric=self.second_metric and self.second_metric.subset(keep),
            positions=None if self.positions is None else self.positions[keep],
            defaults={},
            site_capacity=None if self.site_capacity is None else self.site_capacity[keep],
            service_time=None if self.service_time is None else self.service_time[keep],
            unit_cost=None if self.unit_cost is None else self.unit_cost[keep],
            directed=directed,
            roads=self.roads and self.roads.subset(keep),
            windows=self.windows and self.windows.subset(keep),
            demand2=None if self.demand2 is None else self.demand2[keep],
            vehicle_types=self.vehicle_types and tuple(self.vehicle_types[u] for u in keep),
            _decisions={
                name: tuple(cells[point] for point in keep)
                for name, cells in self._decisions.items()
            },
            _as_given=None,
        )

    @cached_property
    def digest(self) -> str:
        """A hash of all the data, for cache keys."""
        parts: list[Any] = [*self.metric.arrays(), *self.tree_metric.arrays()]
        parts += [self.positions, self.geographic, self.drawn_only, self.client_by_site]
        parts += [self.demand, self.is_client, self.is_site, self.opening_cost]
        parts += [self.site_capacity, self.service_time]
        parts += [self.directed and self.directed.values, self.roads and self.roads.kilometres]
        parts += [self.ids, self.names, self.groups, self.notes, dict(self.defaults)]
        parts += [self.unread_limits, dict(self._decisions)]
        if self.windows or self.demand2 is not None or self.vehicle_types or self.fleet:
            parts += [*(self.windows or ()), self.demand2, self.vehicle_types, self.fleet]
        if self.unit_cost is not None:
            parts.append(self.unit_cost)
        digest = hashlib.blake2b(digest_size=16)
        for part in parts:
            data = part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode()
            digest.update(len(data).to_bytes(8) + data)
        return digest.hexdigest()


def _edge_lengths(graph: "networkx.Graph", weight: str) -> tuple[list[Any], tuple[str, ...]]:
    """The lengths, and a note if there are none."""
    edges = list(graph.edges(data=True))
    lacking = [(a, b) for a, b, data in edges if weight not in data]
    if not lacking:
        return [data[weight] for *_, data in edges], ()
    if len(lacking) < len(edges):
        a, b = lacking[0]
        raise InputError(
            f"The edge from {a!r} to {b!r} has no attribute {weight!r} ({len(lacking):,} of the "
            f"{len(edges):,} edges lack it); give every edge a length."
        )
    note = f"No edge has the attribute {weight!r}, so every edge is 1 long."
    if others := [repr(key) for key in edges[0][2]]:
        note += f" To take their {either(others)} as the length, pass it as weight."
    return [1] * len(edges), (note,)


def _measured(matrix: ArrayLike, ids: Sequence[str]) -> tuple[Metric, DirectedDistances | None]:
    values = validation.distance_matrix(matrix, ids, directed=True)
    if not needs_directions(values):
        return MatrixMetric(np.minimum(values, values.T)), None
    directed = DirectedDistances(values)
    return directed.mean(), directed


def _count(points: Any, *, matrix: bool = False) -> int:
    try:
        count = len(points)
    except TypeError:
        raise InputError(f"Expected one row a point, not {type(points).__name__}.") from None
    check_size(count, matrix=matrix)
    return count
