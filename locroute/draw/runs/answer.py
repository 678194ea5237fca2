"""Drawing the parts of an answer: assignments, forests, trips and cables."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from locroute.catalog import problem_named
from locroute.core import Instance, Ints, Metric, Result
from locroute.core.text import number, plural
from locroute.core.what_if import under
from locroute.draw.runs.day import capacities_of_trips, mark_lateness
from locroute.draw.runs.discs import around_sites
from locroute.draw.runs.flows import draw_supply
from locroute.draw.runs.plan import describe, nouns
from locroute.draw.scene import layers
from locroute.draw.scene.scene import Scene
from locroute.graphs.bundling import rooted_forest
from locroute.report.objective import measure_of, objective_of, unit_of
from locroute.report.shifts import schedule_of
from locroute.report.supply import Supply
from locroute.vrp.solution import Tour


def answer_scene(instance: Instance, result: Result) -> Scene:
    """A scene of one frame, from the result's fields alone."""
    instance = under(instance, result.parameters)
    scene = Scene(instance, instance.index(result.open))
    site = nouns(result.problem)["site"]
    sites = plural(len(result.open), "open site" if site == "site" else site)
    measure = measure_of(result)
    value = f", {measure.name.lower()} {number(result.cost)}"
    if objective_of(result) == "farthest":
        value += unit_of(instance, result)
    caption = f"{sites}." if objective_of(result) == "fewest" else f"{sites}{value}."
    scene.frame(caption, "Answer", result.cost, measure.name)
    draw_answer(scene, result)
    describe(scene, result)
    return scene


def sites_scene(
    instance: Instance, sites: ArrayLike = (), caption: str = "", problem: str | None = None
) -> Scene:
    """The points alone, or each in the colour of the nearest of these sites.

    The legend names them as `problem` does.
    """
    scene = Scene(instance, sites)
    if problem:
        scene.facts = nouns(problem)
    scene.frame(caption)
    if np.size(sites):
        scene.tint(scene.open(sites)[instance.metric.nearest(np.arange(len(instance)), sites)[1]])
    return scene


def tours_scene(
    instance: Instance, sites: Ints, tours: Sequence[Tour], caption: str, problem: str
) -> Scene:
    """Trips that a run has reported, before it has a result."""
    scene = Scene(instance, sites)
    scene.facts = nouns(problem)
    scene.frame(caption)
    trips = [[tour.depot, *tour.stops] for tour in tours]
    draw_trips(scene, trips, [tour.loads for tour in tours], scene.open(sites))
    return scene


def draw_answer(scene: Scene, result: Result) -> None:
    """Draw a result into the current frame. The last one drawn gives the scene its schedule."""
    index = scene.instance.index
    sites = index(result.open)
    colour_at = scene.open(sites)
    scene.marks(layers.PINNED, index(result.parameters.get("open") or ()))
    if result.flows is not None:
        draw_flows(scene, Supply.of(scene.instance, result), sites, colour_at)
        return
    if result.edges is not None:
        edges = index(itertools.chain.from_iterable(result.edges)).reshape(-1, 2)
        metric = (
            scene.instance.tree_metric if problem_named(result.problem).has_tree_metric else None
        )
        scene.tint(draw_forest(scene, edges, sites, colour_at, metric))
    if result.assignment is not None:
        draw_assignment(
            scene, index(result.assignment), index(result.assignment.values()), colour_at
        )
    if result.trips is not None:
        trips = [index([trip.depot, *trip.stops]).tolist() for trip in result.trips]
        schedule = scene.schedule = schedule_of(scene.instance, result)
        capacities = capacities_of_trips(schedule) if schedule else ()
        draw_trips(scene, trips, [trip.loads for trip in result.trips], colour_at, capacities)
        if schedule:
            mark_lateness(scene, schedule)
    if result.cables is not None:
        ends = index(end for cable in result.cables for end in (cable.source, cable.target))
        copies = [cable.copies for cable in result.cables]
        draw_cables(scene, ends, copies, [cable.type for cable in result.cables])
    if result.parameters.get("radius") and scene.to_scale:
        scene.marks(
            radii(scene.instance, result), sites, colour_at[sites], result.parameters["radius"]
        )


def radii(instance: Instance, result: Result) -> layers.Layer:
    sites = instance.index(result.open)
    return around_sites(layers.RADII, instance.metric, sites, result.parameters["radius"])


def draw_flows(scene: Scene, supply: Supply, sites: Ints, colour_at: Ints) -> None:
    """A ray for each flow. A client has the colour of the site from which it draws most."""
    order = supply.amount.argsort(stable=True)
    draw_assignment(scene, supply.client[order], supply.site[order], colour_at)
    draw_supply(scene, supply, sites, colour_at)


def draw_assignment(scene: Scene, clients: Ints, sites: Ints, colour_at: Ints) -> None:
    """Join clients[i] to sites[i], and give it that site's colour."""
    colours = colour_at.copy()
    colours[clients] = colour_at[sites]
    scene.tint(colours)
    pairs, width = np.column_stack([clients, sites]), _thinned(scene, layers.ASSIGNMENTS)
    distances = scene.instance.metric.pairs(clients, sites)
    scene.lines(layers.ASSIGNMENTS, pairs, colour_at[sites], width, distances)


def draw_forest(
    scene: Scene, edges: Ints, roots: Ints, colour_at: Ints, metric: Metric | None = None
) -> Ints:
    """Draw each tree in its root's colour. Returns the colour of every point."""
    root = rooted_forest(len(scene.instance), edges, roots).root
    colours = np.where(root < 0, colour_at, colour_at[root])
    lengths = (metric or scene.instance.metric).pairs(*edges.T)
    scene.lines(layers.FOREST, edges, colours[edges[:, 0]], _thinned(scene, layers.FOREST), lengths)
    return colours


def draw_trips(
    scene: Scene,
    trips: Sequence[Sequence[int]],
    loads: Sequence[Sequence[float]],
    colour_at: Ints,
    capacities: Sequence[float] = (),
) -> None:
    """Each trip lists its depot, then its stops. The legs at the depot are drawn more faintly."""
    colours = colour_at.copy()
    inner, legs = [], []
    for depot, *stops in trips:
        colours[stops] = colour = colour_at[depot]
        inner += [(a, b, colour) for a, b in itertools.pairwise(stops)]
        legs += [(depot, stops[0], colour), (stops[-1], depot, colour)] if stops else []
    for layer, rows in ((layers.TRIPS, inner), (layers.DEPOT_LEGS, legs)):
        table = np.array(rows, np.int64).reshape(-1, 3)
        if not scene.directed:  # A leg is then the same line whichever way it is driven.
            table[:, :2].sort()
        table = np.unique(table, axis=0)
        scene.lines(layer, table[:, :2], table[:, 2], _thinned(scene, layer))
    scene.tint(colours)
    scene.trips(trips, loads, capacities)


def draw_cables(scene: Scene, edges: ArrayLike, copies: ArrayLike, colours: ArrayLike) -> None:
    """Width shows the number of copies."""
    widths = np.minimum(12, _thinned(scene, layers.CABLES) * 1.2 * np.asarray(copies) ** 0.8)
    scene.lines(layers.CABLES, edges, colours, widths.round(1))


def _thinned(scene: Scene, layer: layers.Layer) -> float:
    """A crowded map gets thinner lines. Those of at most a pixel are also far quicker to paint."""
    return round(layer.size * float(np.interp(len(scene.instance), [200, 1500], [1, 0.5])), 2)
