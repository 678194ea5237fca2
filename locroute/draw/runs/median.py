"""Local search for the median forest, swap by swap, with the contracted tree changing."""

from collections.abc import Sequence

from locroute.core import Instance, Result
from locroute.core.text import number, plural
from locroute.draw.runs import matroid
from locroute.draw.runs.answer import draw_answer
from locroute.draw.runs.centres import Centres
from locroute.draw.runs.guarantees import by_the_bound, earned_factor, times
from locroute.draw.runs.local_search import (
    Visit,
    draw_swaps,
    draw_visit,
    is_local_search,
    swap_lines,
    visits_of,
)
from locroute.draw.runs.swaps import Objective
from locroute.draw.scene import layers
from locroute.draw.scene.panel import Entry, Line, Pseudocode
from locroute.draw.scene.scene import Scene
from locroute.median.steps import How, Improved
from locroute.report.verdict import quality, readable_bound

K_TREE = Pseudocode(
    "The shortest forest of k trees",
    span=Line("Join all points by a minimum spanning tree", "§3"),
    drop=Line("Drop its k − 1 longest edges"),
    spare=Line("  but none that would leave a tree no site"),
    open=Line("Open a site in each tree, whatever the demand"),
    price=Line("The distances may cost any amount", "App. A"),
)

_FURTHER = {
    "bound": Line("Repeat: raise the lower bound"),
    "follow": Line("  Swap from the centres that it suggests"),
    "move": Line("  Move a few neighbouring centres, and swap"),
    "again": Line("  Try every swap once more"),
    "branch": Line("  Try a site both open and closed, and swap"),
}
ITERATED_SEARCH = Pseudocode(
    "Iterated local search",
    **_FURTHER,
    stop=Line("Stop if the bound meets the cost, or nothing helps"),
)
EXACT_SEARCH = Pseudocode(
    "Search, then prove",
    **_FURTHER,
    program=Line("If a gap is left, solve an integer program"),
)
LINE_OF = {
    How.FOLLOWING: "follow",
    How.MOVING: "move",
    How.SWAPPING_AGAIN: "again",
    How.BRANCHING: "branch",
    How.PROGRAM: "program",
}

_SWAPPING = "The tree is the minimum spanning tree (MST) once all centres count as one point."
_ANSWER = (
    "A point has the colour of its nearest centre, or in Contracted that of its tree. "
    "Select a centre to price its swaps."
)


def scene_of(instance: Instance, result: Result) -> Scene:
    if result.algorithm == "lp-rounding":
        return matroid.scene_of(instance, result)
    scene = Scene(instance, instance.index(result.open))
    scene.marks(layers.PINNED, instance.index(result.parameters.get("open") or ()))
    view = Centres(scene, Objective.median_forest(result.parameters.get("rho") or 0.0))
    visits = visits_of(scene, result.trace)
    if result.algorithm == "k-tree":
        _draw_k_tree(view, visits[0])
    else:
        _draw_search(view, result, visits)

    caption = f"{plural(len(result.open), 'centre')} at cost {number(result.cost)}"
    caption += f": {quality(result)}."
    if result.algorithm == "swap" and result.stopped == "converged":
        caption = f"{_why_stopped(result)} {caption}"
    elif result.algorithm == "swap" and result.stopped == "optimal" and not result._reopened:
        caption = f"{_proof(instance, result)} {caption}"
    scene.chapter("Answer", _ANSWER)
    scene.frame(caption, cost=result.cost)
    draw_answer(scene, result)
    view.explain(view.at(instance.index(result.open)))
    return scene


def _draw_k_tree(view: Centres, visit: Visit) -> None:
    scene = view.scene
    state = view.at(visit.centres)
    lengths = view.instance.tree_metric.pairs(*view.edges.T)
    sentence = "This makes the tree part as short as it can be, and ignores the distances."
    scene.chapter("Cut the tree", sentence, lesson="disagree")

    whole = number(lengths.sum())
    scene.frame(f"The minimum spanning tree (MST) of all points is {whole} long.")
    scene.light(K_TREE, "span", f"{plural(len(lengths), 'edge')}, {whole} long")
    scene.lines(layers.FOREST, view.edges, lengths=lengths)

    dropped = plural(int((~state.kept).sum()), "edge")
    trees = plural(len(state.centres), "tree")
    scene.frame(f"Drop {dropped}. That leaves {trees}, {number(state.tree)} long in all.")
    scene.light(K_TREE, "drop", f"{whole} → {number(state.tree)}")
    scene.lines(layers.FOREST, view.edges[state.kept], lengths=lengths[state.kept])
    scene.lines(layers.GHOSTS, view.edges[~state.kept])

    caption = "Open a centre in each tree. Rays and colours show each point's nearest."
    scene.frame(caption, cost=view.cost(state))
    scene.light(K_TREE, "open", plural(len(state.centres), "centre"))
    view.draw(state, visit.colours)


def _draw_search(view: Centres, result: Result, visits: Sequence[Visit]) -> None:
    """The paper's swaps, what its theorem says of their end, and our search from there."""
    scene = view.scene
    swaps = [visit for visit in visits if is_local_search(visit.step)]
    further = visits[len(swaps) :]
    factor = earned_factor(result)
    lines = swap_lines(view.objective, result.parameters, "§3")
    if factor:
        formula = times(factor) if result.parameters.get("threshold") else "(3 + 2/t)"
        lines["factor"] = Line(f"Then cost ≤ {formula} × optimum", "Theorem 6")
    pseudocode = Pseudocode("Local search by swaps", **lines)

    lesson = "contraction" if view.objective.tree_weight else "swap"
    scene.chapter("Swap centres", _SWAPPING, lesson=lesson)
    draw_swaps(view, swaps, pseudocode)
    # Our own search begins only once the paper's has run to its end.
    if factor or further or result.stopped in ("converged", "optimal"):
        _draw_local_optimum(view, result, pseudocode, factor)

    sentence = "The paper's part is done. Each step shows cheaper centres than any before."
    scene.chapter("Search further", sentence, lesson="stuck")
    pseudocode = EXACT_SEARCH if result.algorithm == "exact" else ITERATED_SEARCH
    for visit in further:
        assert isinstance(visit.step, Improved)
        draw_visit(view, visit, pseudocode, LINE_OF[visit.step.how])


def _draw_local_optimum(
    view: Centres, result: Result, pseudocode: Pseudocode, factor: float | None
) -> None:
    scene = view.scene
    assert view.shown
    cost = view.cost(view.shown)
    sentence = "The swaps may end short of the optimum."
    scene.chapter("Local optimum", sentence, lesson="proof" if factor else "stuck")
    caption = f"{_why_stopped(result)} Select a centre to see the price of each of its swaps."
    scene.frame(caption, cost=cost)
    scene.light(pseudocode, "stop", f"at {number(cost)}")
    view.explain(view.shown)
    if not factor:
        return

    caption = f"So these centres cost at most {times(factor)} times the optimum"
    if result.stopped == "optimal":
        scene.frame(f"{caption}, which is proved to be {number(result.cost)}.", cost=cost)
        scene.light(
            pseudocode, "factor", f"{number(cost)} ≤ {times(factor)} × {number(result.cost)}"
        )
        spent = Entry("these centres", "", cost, lights=(layers.ASSIGNMENTS, layers.FOREST))
        allowed = Entry(f"{number(factor)} × optimum", "", factor * result.cost)
        scene.allowance("Theorem 6", [spent], [allowed])
    else:
        # The optimum is unknown, and the theorem allows no multiple of a mere lower bound.
        scene.frame(f"{caption}, whatever that is.{by_the_bound(result, cost, factor)}", cost=cost)
        least = readable_bound(cost / factor)
        scene.light(pseudocode, "factor", f"so the optimum is at least {least}")


def _why_stopped(result: Result) -> str:
    if threshold := result.parameters.get("threshold"):
        share = number(100 * threshold)
        return f"The search finds no swap that saves {share}% of the cost. Smaller ones may remain."
    return "The search finds no swap worth making: a local optimum."


def _proof(instance: Instance, result: Result) -> str:
    """How `swap` knows that it is optimal. Running out of swaps is seldom the reason."""
    k, given = len(result.open), result.parameters
    widest = min(k - len(given["open"]), len(instance.sites) - k)
    if given["t"] >= widest and not given.get("threshold"):
        return "Here one swap reaches every other choice of centres, and none is cheaper."
    return "A local optimum need not be the best, but this one meets a lower bound."
