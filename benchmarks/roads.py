"""Planning on real roads: how long it takes, and what it saves. It needs `make roads`."""

import statistics
from pathlib import Path
from typing import Any

import numpy as np

import locroute
from benchmarks.harness import Absent, benchmark, data_folder, setting, table, target, timed
from locroute import InputError, Instance, Result
from locroute.roads.shapes import lacks_shapes, with_shapes
from locroute.roads.source import RoadSource
from locroute.roads.times import on_roads, on_straight_lines

# The south-west and the north-east corner of each country.
BOXES = {
    "liechtenstein": ((47.05, 9.47), (47.27, 9.64)),
    "monaco": ((43.72, 7.40), (43.76, 7.44)),
    "andorra": ((42.43, 1.41), (42.66, 1.79)),
}
BESIDE_A_ROAD = 50  # Metres.
TARGET_SECONDS = 15
SECONDS_EACH = 3


def _extract(name: str) -> Path:
    path = data_folder() / "osm" / f"{name}.osm.pbf"
    try:
        with RoadSource(path) as source:
            source.client()  # From here on it is built.
    except InputError as absence:
        raise Absent(str(absence).removesuffix(".")) from None
    return path


def _customers(name: str, source: RoadSource, n: int, seed: int) -> Instance:
    """Random points that lie beside a road and can reach each other, with demands of 1 to 10."""
    random, spare = np.random.default_rng(seed), n // 10
    found = np.empty((0, 2))
    while len(found) < n + spare:
        drawn = random.uniform(*BOXES[name], (100, 2))
        found = np.r_[found, drawn[source.client().table(drawn).moved < BESIDE_A_ROAD]]
    demand = random.integers(1, 11, len(found))
    points = Instance.from_points(found, demand, distance="great-circle")
    return on_straight_lines(on_roads(points, source, leave_out=True)).subset(np.arange(n))


def _routes(instance: Instance, **parameters: Any) -> Result:
    return locroute.solve("location-routing", instance, **parameters)


@benchmark
def extract_to_routes() -> None:
    """1,000 points beside Liechtenstein's roads, k = 5, Q = 100 and the default limit of 10 s.

    The extract is built already, and the solver compiled. Everything else is timed.
    """
    path = _extract("liechtenstein")
    with RoadSource(path) as source:
        points = _customers("liechtenstein", source, 1_000, seed=0)
        _routes(on_roads(points.subset(np.arange(200)), source), k=5, capacity=100, time_limit=1)

    def run() -> list[tuple[str, float]]:
        with RoadSource(path) as source:
            _, starting = timed(source.client)
            instance, asking = timed(on_roads, points, source)
            result, solving = timed(_routes, instance, k=5, capacity=100)
            shaped, drawing = timed(with_shapes, instance, result, source)
        assert not lacks_shapes(*shaped)
        return [
            ("Starting the engine", starting),
            ("The table of driving times", asking),
            (f"Solving: {result.cost:,.0f} min, {result.details['kilometres']:,.0f} km", solving),
            ("The trips' shapes", drawing),
        ]

    steps, seconds = timed(run)
    table(["Step", "Seconds"], ((step, f"{taken:.2f}") for step, taken in steps))
    target(f"routes in {TARGET_SECONDS} s", f"{seconds:.1f} s", seconds <= TARGET_SECONDS)


@benchmark
def time_saved() -> None:
    """100 points beside the roads, Q = 100 and 3 s a plan. Minutes are means over the seeds.

    One plan is made on straight lines and one on road times, and both are then driven on the roads.
    Each straight-line trip is driven in the quicker of its two directions.
    """
    seeds = range(setting("Seeds", 1, full=3))

    def rows(name: str) -> list[list[Any]]:
        with RoadSource(_extract(name)) as source:
            cases = [on_roads(_customers(name, source, 100, seed), source) for seed in seeds]
        return [[name.capitalize(), k, *_saving(cases, k)] for k in (1, 3)]

    table(
        ["Extract", "Depots", "Planned on straight lines", "Planned on roads", "Saved", "Range"],
        (row for name in BOXES for row in rows(name)),
    )


def _saving(cases: list[Instance], k: int) -> list[str]:
    question = {"k": k, "capacity": 100, "time_limit": SECONDS_EACH, "bound": False}
    straight = [_driven(case, _routes(on_straight_lines(case), **question)) for case in cases]
    driven = [_routes(case, **question).cost for case in cases]
    saved = 1 - np.divide(driven, straight)
    means = [f"{statistics.mean(minutes):.0f} min" for minutes in (straight, driven)]
    return [*means, f"{saved.mean():.1%}", f"{saved.min():.1%} to {saved.max():.1%}"]


def _driven(instance: Instance, result: Result) -> float:
    ways = [instance.index([trip.depot, *trip.stops, trip.depot]) for trip in result.trips or []]
    minutes = instance.travel.pairs
    return sum(
        min(minutes(way[:-1], way[1:]).sum(), minutes(way[1:], way[:-1]).sum()) for way in ways
    )
