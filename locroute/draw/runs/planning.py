"""Depot planning: the sites of two relaxations, their forest cut into trips, and cheaper plans."""

import math

import numpy as np

from locroute.core import Instance, Result
from locroute.core.day import Day, day_of
from locroute.core.text import number, plural, signed
from locroute.draw.runs.answer import draw_answer
from locroute.draw.runs.captions import trips_by_vehicles, trips_in_words
from locroute.draw.runs.day import capacities_of_tours, largest_capacity
from locroute.draw.runs.guarantees import by_the_bound, earned_factor, times
from locroute.draw.runs.splitting import DRIVEN, FLOW, TREE, Splitting
from locroute.draw.runs.swaps import move_in_words
from locroute.draw.runs.trips import LENGTH, cost_change, draw_improved, draw_tours
from locroute.draw.scene import layers
from locroute.draw.scene.colours import INK
from locroute.draw.scene.layers import Layer
from locroute.draw.scene.panel import Entry, Line, Pseudocode
from locroute.draw.scene.scene import Scene
from locroute.facility.ufl import GREEDY_FACTOR
from locroute.planning.heuristic import decomposition
from locroute.planning.steps import FlowDepots, Priced
from locroute.report.verdict import quality
from locroute.vrp.columns import tree
from locroute.vrp.construct.mending import FROM_TODAY
from locroute.vrp.exact import proving
from locroute.vrp.search.population import BREED
from locroute.vrp.steps import TO_FIXED_SITES, Improved, Spanned, TreeDepots

TWO_RELAXATIONS = Pseudocode(
    "After Harks, König and Matuschke",
    full=Line("Suppose that every vehicle runs full"),
    flow=Line("  Open sites by greedy facility location"),
    one=Line("Suppose that one vehicle carries everything"),
    tree=Line("  Open the sites of the cheapest tree"),
    split=Line("Cut the forest of all these sites into trips"),
)

SEARCH = Pseudocode(
    "A search over sets of depots",
    first=Line("Find a first plan"),
    promising=Line("Try the sets that an estimate favours"),
    change=Line("Open, close or move a depot of a good set"),
    race=Line("Race the best sets, dropping half each round"),
    anneal=Line("Anneal the trips and the depots together"),
    breed=Line("With time to spare, cross the best plans"),
    regions=Line("With many depots, go region by region"),
    prove=Line("With few customers, solve it exactly"),
)
# By the `how` of a step.
LINE_OF = {
    TO_FIXED_SITES: "first",
    FROM_TODAY: "first",
    "Start": "first",
    "Split the forest": "first",
    "Do without further vehicles": "first",
    "Plan without splitting a demand": "first",
    "Cut a first plan": "first",
    "Open every site": "first",
    "Give each customer a depot and a trip": "first",
    "Try promising depots": "promising",
    "Open, close or move a depot": "change",
    "Race the best sets of depots": "race",
    "Mend a cheaper plan": "anneal",
    "Melt and cool again": "anneal",
    "Anneal trips and depots": "anneal",
    "Cool down": "anneal",
    BREED: "breed",
    decomposition.HOW: "regions",
    proving.STEP: "prove",
    tree.STEP: "prove",
}

# These show only while their term is pointed at.
FLOW_SITES = Layer("marks", "", INK, 15, hollow=True, hidden=True, fleeting=True)
FLOW_RAYS = Layer("lines", "", INK, 1, hidden=True, fleeting=True, map_only=True)
TREE_SITES = Layer("marks", "", INK, 13, "square", hollow=True, hidden=True, fleeting=True)

_COST = "Opening + trips + driving"
_COST_WITH_A_FLEET = "Opening + trips + driving + vehicles + time"


def scene_of(instance: Instance, result: Result) -> Scene:
    scene = Scene(instance, instance.index(result.open))
    scene.marks(layers.PINNED, instance.index(result.parameters["open"]))
    from_forest = any(isinstance(step, Spanned) for step in result.trace)
    day = day_of(instance, result.parameters)
    if from_forest:
        _draw_relaxations(scene, result, day)
        _draw_splitting(scene, result, day)
    _draw_search(scene, result, day, from_forest)

    which = "a customer, a trip, a vehicle or a depot" if day else "a customer, a trip or a depot"
    scene.chapter("Answer", f"Select {which} to follow it.", _measure(day))
    caption = f"{trips_in_words(result)} cost {number(result.cost)}: {quality(result)}."
    scene.frame(caption, cost=result.cost)
    scene.clear(FLOW, TREE)
    draw_answer(scene, result)
    return scene


def _measure(day: Day | None) -> str:
    return _COST_WITH_A_FLEET if day and day.has_fleet else _COST


def _draw_relaxations(scene: Scene, result: Result, day: Day | None) -> None:
    instance = scene.instance
    for_flow = next(step.depots for step in result.trace if isinstance(step, FlowDepots))
    for_tree = next(step.depots for step in result.trace if isinstance(step, TreeDepots))
    priced = next(step for step in result.trace if isinstance(step, Priced))
    sentence = "Two easier problems each choose sites that are worth their cost. All of them open."
    if day and day.has_fleet:
        sentence += " Both assume the largest vehicle, at the lowest prices."
    scene.chapter("Choose depots", sentence, _measure(day))
    scene.frame(
        "If every vehicle ran full, straight out and back, "
        f"{plural(len(for_flow), 'site')} would be worth opening (facility location)."
    )
    scene.light(TWO_RELAXATIONS, "flow", f"at cost {number(priced.facility_location)}")
    nearest = instance.metric.nearest(np.arange(len(instance)), for_flow)[1]
    scene.tint(scene.open(for_flow)[nearest])
    more = np.setdiff1d(for_tree, for_flow)
    scene.frame(
        "If one vehicle could carry everything, "
        f"{plural(len(for_tree), 'site')} would be worth opening (a spanning tree). "
        f"That adds {len(more) or 'none'}."
    )
    scene.light(TWO_RELAXATIONS, "tree", f"at cost {number(priced.tree)}, with sites at half price")
    scene.tint()
    scene.open(np.union1d(for_flow, for_tree))
    scene.marks(layers.ENTERING, more)


def _draw_splitting(scene: Scene, result: Result, day: Day | None) -> None:
    """Theorem 3, and then the whole cost against the two relaxations."""
    factor = earned_factor(result)
    line = Line(f"With the depots, ≤ {times(factor)} × optimum") if factor else None
    capacity = largest_capacity(day) if day else result.parameters.get("capacity") or math.inf
    splitting = Splitting(scene, result.trace, capacity, line)
    splitting.draw()
    if day:
        _meet_the_day(splitting, result)
    if not factor:
        return

    priced = next(step for step in result.trace if isinstance(step, Priced))
    cost = priced.opening + priced.driving
    caption = (
        f"The greedy facility location costs at most {GREEDY_FACTOR} times the optimum, and the "
        f"tree at most the optimum. Twice each pays for all: the factor is 2 × {GREEDY_FACTOR} + 2."
    )
    spent = [
        Entry("Opening", "", priced.opening, lights=(layers.OPEN,)),
        Entry("driving", "", priced.driving, lights=DRIVEN),
    ]
    allowed = [
        Entry(
            "2·Facility location",
            "Its sites, and Flow from them",
            2 * priced.facility_location,
            lights=(FLOW_SITES, FLOW_RAYS),
        ),
        Entry(
            "2·Spanning tree",
            "Its edges, and its sites at half price",
            2 * priced.tree,
            lights=(TREE_SITES, TREE),
        ),
    ]
    if priced.pinned:
        allowed.append(Entry("pinned depots", "", priced.pinned, lights=(layers.PINNED,)))
    ceiling = sum(entry.value for entry in allowed)
    values = f"{number(cost)} ≤ {number(ceiling)} ≤ {times(factor)} × optimum"
    splitting.frame(caption + by_the_bound(result, cost, factor), "factor", values, LENGTH)
    scene.allowance("The two relaxations pay for the plan", spent, allowed)
    _draw_terms(scene, result)
    depots = np.array(priced.depots, np.int64)
    scene.open(depots, splitting.colour_at[depots])
    scene.contract(depots)


def _meet_the_day(splitting: Splitting, result: Result) -> None:
    """What becomes of the forest's trips on a delivery day."""
    steps = [step for step in result.trace if isinstance(step, Improved)]
    mended = next((step for step in steps if step.how == TO_FIXED_SITES), None)
    sentences = ["These trips were made with no regard to the clock or the fleet."]
    if mended:
        sentences.insert(0, f"{TO_FIXED_SITES}.")
    if any(step is not mended for step in steps):
        sentences.append("No way was found to keep all limits with them, so a search begins.")
    else:
        sentences.append("Each now gets a vehicle that keeps all limits, and a time to leave.")
    scene = splitting.scene
    scene.frame(" ".join(sentences))
    if mended:
        draw_tours(scene, mended.tours, scene.open(mended.depots))


def _draw_terms(scene: Scene, result: Result) -> None:
    """What each relaxation pays for."""
    instance = scene.instance
    for_flow = next(step.depots for step in result.trace if isinstance(step, FlowDepots))
    for_tree = next(step for step in result.trace if isinstance(step, TreeDepots))
    priced = next(step for step in result.trace if isinstance(step, Priced))
    customers = np.flatnonzero(instance.demand)
    nearest = instance.metric.nearest(customers, for_flow)[1]
    scene.marks(FLOW_SITES, for_flow)
    scene.lines(FLOW_RAYS, np.column_stack([customers, nearest]))
    scene.marks(TREE_SITES, for_tree.depots)
    scene.lines(TREE, priced.tree_edges)


def _draw_search(scene: Scene, result: Result, day: Day | None, from_forest: bool) -> None:
    steps = [step for step in result.trace if isinstance(step, Improved)]
    if day:  # That step has no vehicles yet.
        steps = [step for step in steps if step.how != TO_FIXED_SITES]
    sentence = "Each step shows a plan that keeps all limits and costs less than any before."
    scene.chapter("Search", sentence, _measure(day))
    depots, cost = scene.items(layers.OPEN)[:, 0].astype(np.int64), None
    for place in sorted(scene.worth_drawing(len(steps))):
        step, before = steps[place], depots
        depots = np.array(step.depots, np.int64)
        moves = (from_forest or place) and len(np.setxor1d(before, depots))
        moved = f": {move_in_words(scene, before, depots, 'depot')}" if moves else ""
        saved = "" if cost is None else f" ({signed(step.cost - cost)})"
        trips = trips_by_vehicles([tour.vehicle for tour in step.tours])
        now = f"{plural(len(depots), 'depot')} and {trips}"
        caption = f"{step.how}{moved}. {now} cost {number(step.cost)}{saved}."
        capacities = capacities_of_tours(day, step.tours) if day else ()
        draw_improved(scene, step, before, caption, capacities)
        if step.how in LINE_OF:  # An algorithm that has no text here lights none.
            scene.light(SEARCH, LINE_OF[step.how], cost_change(cost, step.cost))
        cost = step.cost
