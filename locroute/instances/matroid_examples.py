"""Instances whose linear programs are really fractional, with positions to draw them at."""

from dataclasses import replace
from typing import Any

import numpy as np

from locroute.core import Floats, InputError, Instance
from locroute.core.checks import whole_number

_MOST_CORNERS = 25


def wheel() -> Instance:
    """Five clients around a hub with no demand, and k = 4: one of them must travel.

    The program opens ¾ of each client's site and ¼ of the hub. The pointers form a chain, which
    Step 4 of Procedure 2 breaks by pairing C with D.

    >>> from locroute import matroid
    >>> result = matroid.lp_rounding(wheel(), k=4)
    >>> result.details["lp_value"], result.cost
    (12.5, 17.0)
    """
    return _wheel(10, 19, [1, 1, 1, 1, 1], "Five clients, four sites")


def long_spoke() -> Instance:
    """The wheel with D far out. Step 5 sends D on from C to B, and Step 4 then pairs B with C.

    >>> from locroute import matroid
    >>> result = matroid.lp_rounding(long_spoke(), k=4)
    >>> result.details["lp_value"], result.cost
    (90.0, 96.0)
    """
    return _wheel(40, 48, [7, 7, 7, 2, 7], "A wheel with one long spoke")


def _wheel(spoke: float, rim: float, demand: list[float], title: str) -> Instance:
    legs = np.array([10, 10, 10, spoke, 10])
    links = [("Hub", leaf, leg) for leaf, leg in zip("ABCDE", legs, strict=True)]
    links += [("A", "B", 17), ("B", "C", 18), ("C", "D", rim)]
    places = np.r_[legs[:, None] * _directions(np.radians([216, 144, 72, 0, 288])), [(0, 0)]]
    roles = ["both"] * 5 + ["site"]
    return _network([*"ABCDE", "Hub"], links, places, [*demand, 0], roles, title, k=4)


def far_site(share: float = 0.1) -> Instance:
    """A supplied fractional solution in which S uses a site U beyond its neighbour T.

    So G(S) = {U}. With U's `share` at 0.1, S is full and points at itself; below that, at T.

    >>> from locroute import solve
    >>> solve("matroid-median", far_site(), "lp-rounding").details["lp_integral"]
    False
    """
    if not (isinstance(share, int | float) and 0 < share <= 0.1):
        raise InputError(f"The share of U must be above 0 and at most 0.1, not {share!r}.")
    leaves = ["T1", "T2", "T3"]
    links = [("S", "U", 101), ("S", "T", 100), *(("T", leaf, 2) for leaf in leaves)]
    # The leaves are drawn ten times too far out, or they would hide behind T.
    places = np.r_[[(0, 0), (100, 0), (-101, 0)], (100, 0) + 20 * _directions(np.r_[-1.2, 0, 1.2])]
    shares = {"S": 0.9, "U": float(share)} | dict.fromkeys(leaves, 0.3)
    roles, demand = ["both"] * 2 + ["site"] * 4, [1, 1, 0, 0, 0, 0]
    ids, title = ["S", "T", "U", *leaves], "A site too far"
    return _network(ids, links, places, demand, roles, title, k=2, fractional=shares)


def two_rings(corners: int = 5) -> Instance:
    """Two odd rings of clients in the plane, with a site between each two neighbours.

    Half of every site serves all within L and adds up to k = `corners`. Whole sites need k + 1,
    so the rounding must leave somebody beyond L: its answer does not prove that L can be held.

    >>> from locroute import solve
    >>> solve("matroid-median", two_rings(), "lp-rounding").strict
    False
    """
    count = whole_number("The number of corners", corners, least=3)
    if count % 2 == 0 or count > _MOST_CORNERS:
        raise InputError(f"The number of corners must be odd and at most {_MOST_CORNERS}.")
    radius = 10 / np.sin(np.pi / count)  # Neighbours stand 20 apart.
    ring = radius * _directions(np.pi / 2 + 2 * np.pi * np.arange(count) / count)
    between, shift = (ring + np.roll(ring, -1, axis=0)) / 2, np.array([2 * radius + 16, 0])
    numbers = range(1, 2 * count + 1)
    instance = Instance.from_points(
        np.r_[ring, ring + shift, between, between + shift],
        ids=[f"{kind}{number}" for kind in "CS" for number in numbers],
        roles=["client"] * 2 * count + ["site"] * 2 * count,
    )
    return replace(instance, title="Two odd rings", defaults={"k": count, "radius": 12.0})


def _directions(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _network(
    ids: list[str],
    links: list[Any],
    places: Floats,
    demand: list[Any],
    roles: list[str],
    title: str,
    **defaults: Any,
) -> Instance:
    import networkx as nx

    graph = nx.empty_graph(ids)
    graph.add_weighted_edges_from(links)
    instance = Instance.from_networkx(graph, demand, roles=roles)
    return replace(instance, positions=places.round(6), title=title, defaults=defaults)


CONSTRUCTIONS = {
    "wheel": wheel,
    "long-spoke": long_spoke,
    "far-site": far_site,
    "two-rings": two_rings,
}
