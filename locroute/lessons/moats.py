"""The primal-dual method: the student widens moats, and buys each edge that goes tight."""

import functools
from dataclasses import replace

import numpy as np

from locroute.catalog import solve
from locroute.core.text import number, plural
from locroute.draw.runs.moats import MOATS, draw_moats
from locroute.draw.scene.colours import MUTED
from locroute.draw.scene.panel import PointNotes
from locroute.draw.scene.scene import Scene
from locroute.instances.addresses import Address
from locroute.lessons import drawing
from locroute.lessons.drawing import BEST, BOUND, WORSE, times
from locroute.lessons.moat_board import Growth, MoatBoard, Widths
from locroute.lessons.slides import Bar, Bars, Beside, Exploration, Lesson, Map, Slide, Table
from locroute.lessons.widening import Widening

ADDRESS = Address("two-shores")
POINTS = ADDRESS.instance()
BOARD = MoatBoard(POINTS)

RINGS = replace(MOATS, title="", colour=BOUND, opacity=0.3)
NEXT_EDGES = replace(drawing.LINKS, dashed=True, opacity=0.9)
OPEN = replace(drawing.CENTRES, colour=WORSE, size=13)

_LISTED_EDGES = 5


@functools.cache
def optimum() -> float:
    return solve("steiner-forest", POINTS, "exact", threads=1).cost


def slide(discs: Widths = ()) -> Slide:
    growth = BOARD.growth(discs)
    remark = "A solid edge is tight, and bought. A dashed one would stop a moat next"
    picture = Map("Moats", remark, scene_of(BOARD, growth), rims=BOARD.rims(discs))
    return Slide(
        _point(growth),
        [Beside([[picture], [_bars(growth), _edges(growth)]], [2, 1])],
        Exploration("steiner-forest", ADDRESS, {"algorithm": "carnes-shmoys", "k": 2}),
    )


def _point(growth: Growth) -> str:
    primal = BOARD.primal(growth)
    dual = growth.dual
    if not dual:
        return (
            "Every client must be joined to a site. **Drag a moat out of a client**: any forest "
            "has to cross it, so its width is a lower bound."
        )
    proved = f"Your moats prove that no forest is shorter than **{number(dual)}**."
    if growth.growing:
        left = f"{plural(len(growth.growing), 'cluster')} must still reach a site."
        if not growth.edges:
            return f"{proved} Widen one until an edge is **tight**: all of it lies in moats."
        return f"{proved} {BOARD.edge_name(growth.edges[-1])} is **tight**, and bought. {left}"
    if primal <= 2 * dual:
        return (
            f"{proved} Yours is **{number(primal)}** long, so it is **within twice the optimum**: "
            f"{number(primal)} ≤ 2 × {number(dual)} ≤ 2 × optimum."
        )
    return (
        f"{proved} Yours is **{number(primal)}** long, {times(primal / dual)} times that: **the "
        "factor 2 is lost**. It needs moats that grow evenly."
    )


def _bars(growth: Growth) -> Bars:
    bars = [
        Bar("Dual", growth.dual, BOUND),
        Bar("Optimum", optimum(), BEST),
        Bar("Primal", BOARD.primal(growth), WORSE, note="so far" if growth.growing else ""),
        Bar("2 × dual", 2 * growth.dual, MUTED),
    ]
    remark = "The dual sums widths, and the primal edges"
    return Bars("Primal and dual", remark, bars, 2 * growth.dual)


def _edges(growth: Growth) -> Table:
    """The last edges to go tight, and the next."""
    coming = sorted(_next_edges(growth), key=lambda edge: growth.slack[edge])
    coming = coming[: max(_LISTED_EDGES - len(growth.edges), 2)]
    edges = [*growth.edges, *coming][-_LISTED_EDGES:]
    rows = [
        [
            BOARD.edge_name(edge),
            number(BOARD.lengths[edge] - growth.slack[edge]),
            number(BOARD.lengths[edge]),
            "tight" if edge in growth.edges else "",
        ]
        for edge in edges
    ]
    colours = {(row, 3): WORSE for row in range(len(rows))}
    remark = "No edge may be crossed by more than its length"
    return Table("The dual's rule", remark, ["Edge", "Moats", "Length", ""], rows, colours)


def _next_edges(growth: Growth) -> list[tuple[int, int]]:
    ends = map(growth.next_tight, growth.growing)
    return sorted({(min(edge), max(edge)) for edge in ends})


def scene_of(board: MoatBoard, growth: Growth, shows_next: bool = True) -> Scene:
    scene = drawing.blank(board.instance, radius=6)
    drawing.leave_room(scene, 6)
    scene.frame("")
    moats = growth.moats
    draw_moats(scene, [np.flatnonzero(members) for members in moats.members], moats.widths, RINGS)
    coming = _next_edges(growth) if shows_next else []
    scene.lines(NEXT_EDGES, coming)
    scene.lines(drawing.PAID, growth.edges, WORSE)
    edges = [*growth.edges, *coming]
    scene.labels(drawing.LENGTHS, edges, [number(board.lengths[edge]) for edge in edges])
    scene.marks(OPEN, np.intersect1d(board.instance.sites, growth.edges))
    widths = {
        client: [" + ".join(map(number, moats.widths[moats.members[:, client]]))]
        for client in board.instance.clients.tolist()
    }
    scene.note_points(PointNotes(["Its moats, from the inside out: {0}"], widths))
    return scene


LESSON = Lesson(
    "moats",
    "Moats and the factor 2",
    [],
    slide,
    to_try="Join every client to a site by widening one moat at a time. Then start again, grow "
    "them evenly, and compare the two proofs.",
    text=r"""
Join every client (a dot) to a site (a square) with as little length as possible. Here both sites
may open. Some edge must leave each set $S$ of clients; write $\delta(S)$ for the edges that do.
This is the **primal** program, in which $x_e$ says how much of edge $e$ is bought:

$$
\begin{aligned}
\min\ & \textstyle\sum_e \ell_e\,x_e \\
& \textstyle\sum_{e \in \delta(S)} x_e \ge 1 && \text{for each } S
\end{aligned}
$$

Its **dual** has a number $y_S \ge 0$ for each of those rules: the width of a **moat** around $S$.

$$
\begin{aligned}
\max\ & \textstyle\sum_S y_S \\
& \textstyle\sum_{S:\,e \in \delta(S)} y_S \le \ell_e && \text{for each } e
\end{aligned}
$$

Every forest crosses every moat, and no edge is shorter than the moats that it crosses. So **no
forest is shorter than the sum of the widths**. An edge whose moats fill its length is **tight**.
Your drag stops there, since a wider moat would prove nothing.

The **primal-dual method** builds the answer and its proof together. It widens the moats of all
**clusters** evenly, and buys each edge that goes tight. That merges two clusters, and the next moat
surrounds both. A cluster that has reached a site needs no further moat.

**Why the factor 2?** A bought edge is as long as the moats that it crosses, so the forest pays for
each moat once for every edge that leaves it. One moat may be left by many edges. But at any moment,
the edges still to be bought form a tree on the $m$ growing clusters and the sites, taken as one.
That is $m$ edges, with at most $2m$ ends. If all $m$ moats widen by $\varepsilon$, the dual gains
$m\varepsilon$ and the forest at most $2m\varepsilon$. So primal $\le$ 2 × dual $\le$ 2 × optimum.
Widen only a moat that many edges leave, and this average is lost.

With fewer centres than sites, Carnes and Shmoys give each site a price $\lambda$: a moat must reach
that far beyond a site to open it, and the bound is $\sum y_S - k\lambda$. To watch this, choose
**Open on its own page** and set $k$ to 1.

Lengths are rounded up to whole numbers. Without a mouse, Tab to a moat and use the arrow keys.
End widens it until an edge is tight.
""",
    source="After Carnes and Shmoys, as in section 2.3 of *Improved algorithms for joint "
    "optimization of facility locations and network connections*.",
    widening=Widening(
        "moat",
        lambda: BOARD,
        "Grow evenly",
        "Widen all moats alike, until the next edge is tight.",
        MoatBoard.grown_evenly,
    ),
)
