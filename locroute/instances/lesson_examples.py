"""The instances that the lessons build, with positions to draw them at.

Those that trap a search list its centres first: `ids[:k]` is the local optimum.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import shortest_path

from locroute.core import Floats, InputError, Instance
from locroute.core.checks import positive, whole_number

_MOST_POINTS = 1_000


def sixteen_points() -> Instance:
    """From its first 3, 4 or 5 points, making the best swap each time misses the optimum.

    >>> from locroute import median
    >>> points = sixteen_points()
    >>> median.swap(points, k=3, start=[*"ABC"], order="best").cost > median.exact(points, k=3).cost
    True
    """
    x = [50, 70, 79, 8, 18, 6, 33, 40, 41, 51, 52, 62, 62, 64, 65, 72]
    y = [43, 43, 12, 26, 28, 1, 22, 37, 26, 27, 16, 17, 38, 24, 31, 6]
    instance = Instance.from_points(np.column_stack([x, y]), ids="ABCDEFGHIJKLMNOP")
    return replace(instance, title="Sixteen points", defaults={"k": 3})


def planar_trap() -> Instance:
    """With k = 2, no single swap improves on A and B, but a double swap does.

    >>> from locroute import median
    >>> [round(median.swap(planar_trap(), k=2, t=t, start=["A", "B"]).cost, 2) for t in (1, 2)]
    [23.89, 15.85]
    """
    instance = Instance.from_points([(12, 13), (20, 1), (15, 9), (16, 10), (0, 20)], ids="ABCDE")
    return replace(instance, title="The planar trap", defaults={"k": 2})


def two_triangles() -> Instance:
    """With k = 4, A, B, C and D are locally optimal even under triple swaps, for ρ up to 10.

    They take the middle of one triangle and the corners of the other; the optimum does the reverse.

    >>> from locroute import median
    >>> [median.swap(two_triangles(), k=4, t=t, start=list("ABCD")).open for t in (3, 4)]
    [['A', 'B', 'C', 'D'], ['W', 'X', 'Y', 'Z']]
    """
    places = [(10, 11), (29, 5), (48, 5), (38, 20), (0, 16), (19, 17), (11, 0), (38, 10)]
    instance = Instance.from_points(places, [1, 10, 10, 10, 10, 10, 10, 1], ids="ABCDWXYZ")
    return replace(instance, title="Two triangles", defaults={"k": 4})


def tight_family(t: int = 1, r: int = 3) -> Instance:
    """A local optimum for swaps of t centres that costs 1 + 2(t + 1)r / (t(r + 1)) times the least.

    There are r clusters, each a weightless middle with t + 1 leaves of weight 2t at distance 2. Far
    away, two clients stand 1 from both ends of each pair of one of t hubs and one of t(r + 1)
    posts. The first k points, middles and posts, are the local optimum; the next k, leaves and
    hubs, the optimum. This is the family of Arya et al., changed so that any point may be a centre.

    >>> from locroute import median
    >>> family = tight_family(t=1, r=3)
    >>> median.swap(family, k=7, start=family.ids[:7]).cost
    32.0
    """
    t, r = whole_number("t", t), whole_number("r", r)
    counts = {"m": r, "p": t * (r + 1), "l": r * (t + 1), "h": t, "c": 2 * t * t * (r + 1)}
    n = _allowed(sum(counts.values()))
    middles, posts, leaves, hubs, clients = np.split(
        np.arange(n), np.cumsum([*counts.values()])[:-1]
    )
    lengths, weights = np.zeros((n, n)), np.zeros(n)
    lengths[leaves, middles.repeat(t + 1)] = 2
    lengths[clients, posts.repeat(2 * t)] = lengths[
        clients, np.resize(hubs.repeat(2), len(clients))
    ] = 1
    weights[leaves], weights[clients] = 2 * t, 1

    # A wheel, with the hubs at its heart and the posts on its rim, above rows of clusters.
    across = int(np.ceil(np.sqrt(4 * r))) if r > 4 else r
    pitch = min(0.62, 2.5 / across)
    down, along = np.divmod(np.arange(r), across)
    along = along - (np.bincount(down)[down] - 1) / 2
    clusters = np.column_stack([pitch * along, -1.22 - pitch * (down + 0.45)])
    places = np.r_[
        clusters,
        _circle(len(posts)),
        clusters.repeat(t + 1, axis=0)
        + 0.35 * pitch * np.tile(_circle(t + 1, turned=t // 3 / 2), (r, 1)),
        (0.17 if t > 1 else 0) * _circle(t),
        0.7 * _circle(len(clients), turned=0.5 - t),
    ]
    instance = Instance.from_matrix(
        np.minimum(shortest_path(lengths, directed=False), 100),
        weights,
        ids=[f"{kind}{i + 1}" for kind, count in counts.items() for i in range(count)],
        positions=places.round(6),
    )
    title = f"The tight family for t = {t}, r = {r}"
    return replace(instance, title=title, defaults={"k": len(middles) + len(posts)})


def three_optima(ell: float = 10) -> Instance:
    """Appendix A: with k = 4 and ρ = ℓ², median, tree and forest have three different optima.

    The paper's infinite distance between the two triangles is ℓ⁵ here; no answer crosses it.

    >>> from locroute import median
    >>> median.swap(three_optima(10), k=4, t=4, rho=100).cost
    202000.0
    """
    if not 2 <= positive("ell", ell) <= 50:
        raise InputError(f"ell must be between 2 and 50, not {ell:g}.")
    powers = np.full((6, 6), 5)
    powers[:3, :3] = [[0, 3, 3], [3, 0, 2], [3, 2, 0]]
    powers[3:, 3:] = [[0, 4, 4], [4, 0, 1], [4, 1, 0]]
    instance = Instance.from_matrix(
        np.where(powers, float(ell) ** powers, 0),
        [1, ell**4, ell**4] * 2,
        ids=["u0", "u1", "u2", "v0", "v1", "v2"],
        positions=[(1.5, 3), (0, 0), (3, 0), (6.1, 4), (5, 0), (7.2, 0)],
    )
    return replace(instance, title="Three optima (Appendix A)", defaults={"k": 4, "rho": ell**2})


def ladder(k: int = 4, w: float = 100) -> Instance:
    """Appendix B: with two metrics, the b's cost w and need a swap of all k; the a's cost 1.

    The paper's u(i,1) is ai and u(i,2) is bi. For the tree, ai and bi coincide and all else is
    M = 10,000·w apart. For the median, bi and a(i+1) coincide and all else is 1 apart.

    >>> from locroute import median
    >>> bs = ladder().ids[:4]
    >>> [median.swap(ladder(), k=4, rho=1, t=t, start=bs).cost for t in (3, 4)]
    [100.0, 1.0]
    """
    k, w = whole_number("k", k, least=2), positive("w", w)
    rung, is_a = np.arange(_allowed(2 * k)) % k, np.arange(2 * k) >= k
    town = rung - is_a
    instance = Instance.from_matrix(
        1.0 * (town[:, None] != town),
        np.where(np.arange(2 * k) == k - 1, 1, w),
        ids=[f"{side}{i + 1}" for side in "ba" for i in range(k)],
        second=10_000 * w * (rung[:, None] != rung),
        positions=np.column_stack([rung, 0.9 * is_a]),
    )
    return replace(instance, title="Two metrics (Appendix B)", defaults={"k": k, "rho": 1.0})


def village() -> Instance:
    """Eight clients of demand 1, on roads between a cheap site far off and a dear one close by.

    >>> from locroute import cables
    >>> [cables.exact_location(village(), capacity=q).open for q in (1, 8)]
    [['Far', 'Near'], ['Far']]
    """
    import networkx as nx

    roads = nx.empty_graph([*"12345678", "Far", "Near"])
    places = [
        (16, 5),
        (21, 10),
        (21, 0),
        (27, 11),
        (28, 1),
        (33, 9),
        (34, 0),
        (38, 4),
        (0, 5),
        (47, 5),
    ]
    at = dict(zip(roads, places, strict=True))
    for a, b in [("Far", "1"), "12", "13", "24", "35", "45", "46", "57", "68", "78", ("8", "Near")]:
        roads.add_edge(a, b, weight=round(math.dist(at[a], at[b])))
    nx.set_node_attributes(roads, at, "pos")
    roles, prices = ["client"] * 8 + ["site"] * 2, [0] * 8 + [4, 25]
    instance = Instance.from_networkx(roads, roles=roles, opening_cost=prices)
    return replace(instance, title="A village and two sites")


def ten_points() -> Instance:
    """The problems of the opening lesson choose different pairs of these points."""
    x = [5, 9, 12, 22, 30, 37, 38, 46, 53, 60]
    y = [28, 21, 13, 5, 10, 14, 25, 30, 16, 2]
    instance = Instance.from_points(np.column_stack([x, y]), ids="ABCDEFGHIJ")
    return replace(instance, title="Ten points", defaults={"k": 2})


def four_sites() -> Instance:
    """Seven clients and four sites. For k = 1, 2 or 3, whole prices prove the k-median optimal."""
    clients = [(2, 22), (8, 4), (18, 28), (29, 14), (40, 28), (49, 3), (59, 21)]
    sites = [(13, 15), (29, 23), (38, 2), (48, 14)]
    return _with_whole_distances("Seven clients and four sites", clients, sites, "nearest")


def two_shores() -> Instance:
    """Two groups of clients with a site each. Moats that grow evenly just miss the optimum.

    >>> from locroute import steiner
    >>> steiner.carnes_shmoys(two_shores(), k=2).cost, steiner.exact(two_shores(), k=2).cost
    (78.0, 72.0)
    """
    clients = [(7, 21), (16, 15), (21, 21), (21, 3), (45, 21), (54, 25), (54, 8)]
    return _with_whole_distances("Two shores", clients, [(-2, 15), (58, 16)], "ceil")


def _with_whole_distances(
    title: str, clients: list[tuple[int, int]], sites: list[tuple[int, int]], rounding: str
) -> Instance:
    """The short distances are nearly whole as they are, so discs end where the numbers say."""
    instance = Instance.from_points(
        clients + sites,
        [1] * len(clients) + [0] * len(sites),
        ids="ABCDEFG"[: len(clients)] + "PQRS"[: len(sites)],
        rounding=rounding,
        roles=["client"] * len(clients) + ["site"] * len(sites),
    )
    return replace(instance, title=title, defaults={"k": 2})


def _allowed(points: int) -> int:
    if points > _MOST_POINTS:
        raise InputError(f"The example takes at most {_MOST_POINTS:,} points, not {points:,}.")
    return points


def _circle(count: int, turned: float = 0.0) -> Floats:
    """Clockwise from the top, or from `turned` places further on."""
    angles = 2 * np.pi * (np.arange(count) + turned) / count
    return np.column_stack([np.sin(angles), np.cos(angles)])


CONSTRUCTIONS = {
    "sixteen-points": sixteen_points,
    "planar-trap": planar_trap,
    "two-triangles": two_triangles,
    "tight-family": tight_family,
    "three-optima": three_optima,
    "ladder": ladder,
    "village": village,
    "ten-points": ten_points,
    "four-sites": four_sites,
    "two-shores": two_shores,
}
