"""Catalog entries of depot planning."""

from locroute.catalog.entries import DAY_GROUP, Algorithm, Problem
from locroute.catalog.lazy import Lazy

_MAX_POINTS = 50_000  # Beyond these, a first plan within the limits outlasts the default time.
_TERMS = Lazy("planning.problem:PlanningProblem.from_instance")


PROBLEMS: tuple[Problem, ...] = (
    Problem(
        name="depot-planning",
        title="Depot planning",
        question=(
            "How many depots should there be, and where, if each has a price and a capacity, and "
            "every trip must fit into a working day?"
        ),
        objective=(
            "Open depots and deliver every demand on round trips, within the vehicles' and the "
            "depots' capacities and a trip's duration, so that depots, trips and driving cost "
            "least together."
        ),
        source=(
            "Harks, König and Matuschke, Approximation algorithms for capacitated location routing"
        ),
        algorithms=(
            Algorithm(
                "best",
                "Best found",
                Lazy("planning:best"),
                "Tries many sets of depots briefly and the best at length, and moves depots as it "
                "shortens the trips.",
                "5.22 where splitting the forest earns that, as it starts from there.",
                max_points=_MAX_POINTS,
                other_refusal=Lazy("catalog.advice.median:large_tree"),
                terms=_TERMS,
            ),
            Algorithm(
                "tree-split",
                "Split the forest",
                Lazy("planning:tree_split"),
                "Opens the sites of a facility location and of a spanning tree, and cuts their "
                "forest into trips.",
                "5.22, with the triangle inequality, no cost for a trip and no limit but Q.",
                max_points=_MAX_POINTS,
                other_refusal=Lazy("catalog.advice.median:large_tree"),
                terms=_TERMS,
            ),
            Algorithm(
                "exact",
                "Proved optimum",
                Lazy("planning:exact"),
                "Rules out every cheaper way to share the customers among depots and trips. That "
                "takes seconds for up to about 50 customers.",
                "Optimal, if it finishes in time.",
                other_refusal=Lazy("catalog.advice.planning:too_large_for_exact"),
                terms=_TERMS,
            ),
        ),
        suggest=Lazy("catalog.advice.planning:suggest"),
        labels={
            "k": "Most depots (k)",
            "capacity": "Vehicle capacity (Q)",
            "open": "Depots that exist",
        },
        units=Lazy("catalog.advice.planning:units"),
        idle=Lazy("catalog.advice.planning:idle"),
        folded={
            DAY_GROUP: ("window", "shift", "reload", "max_length", "capacity2"),
            "Costs and depots": ("trip_cost", "distance_cost", "depot_capacity", "k"),
            "Driving time": ("speed", "service_time"),
        },
        part_names={"travel": "driving"},
        family="planning",
        page="routes",
        site="depot",
        client="customer",
        tables=("assignments", "trips", "stops"),
        answer_tables=("stops", "assignments"),
        quick_algorithm="tree-split",
        as_recorded=Lazy("planning.result:recorded_terms"),
        directed=True,
        has_rates=True,
    ),
)
