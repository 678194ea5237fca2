"""From whatever a user calls their answer to one that can be priced.

Today's plan often says only which depot serves each customer, or which trip. The rest is planned,
and well, so that no saving comes from a poor guess at what is driven today.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from locroute.answers.facility import with_flows
from locroute.answers.given import OPEN_IS_PARTIAL, Given, copied
from locroute.answers.pricing import answer_of
from locroute.catalog.entries import Problem
from locroute.catalog.missing_trips import (
    in_order_of_driving,
    on_other_vehicles,
    part_of,
    planned,
    planned_day,
)
from locroute.core import Budget, InputError, Instance, Result
from locroute.core.day import is_a_day
from locroute.core.text import abridged, plural


def answer_from(
    source: Any, problem: Problem, instance: Instance, notes: list[str], in_order: bool = True
) -> dict[str, Any]:
    """A mapping, a `Result`, a file or a frame, as a mapping."""
    from locroute.io.answer_files import read_answer

    if isinstance(source, Result):
        return answer_of(source)
    if isinstance(source, Mapping):
        return dict(copied(source))
    if isinstance(source, list | tuple | set | frozenset | np.ndarray | int | float | None):
        example = "{'open': [ids]}"
        if "trips" in problem.tables:
            example = "{'trips': [{'depot': id, 'stops': [ids]}]}"
        raise InputError(
            f"An answer is a dict such as {example}, or a file; not {repr(source)[:60]}."
        )
    return read_answer(source, instance, problem.answer_tables, notes, in_order)


def completed(
    problem: Problem,
    instance: Instance,
    answer: dict[str, Any],
    values: Mapping[str, Any],
    budget: Budget,
    notes: list[str],
) -> dict[str, Any]:
    """The answer with a trip for each customer under `assignment`, and an order for each trip.

    In facility location, it is the answer with flows for every client.
    """
    if problem.has_flows:
        return with_flows(instance, answer, values, budget, notes)
    if "trips" not in problem.tables:
        return answer
    given = Given(instance, answer, "trips", "assignment")
    visited = {stop for trip in given.trips() for stop in trip.stops}
    depots = {*given.open(), *given.assignment().values()}
    waiting = defaultdict(list)
    for customer, depot in given.assignment().items():
        if instance.demand[customer] and customer not in visited and customer not in depots:
            waiting[depot].append(customer)
    trips = list(answer.get("trips") or ())
    on_a_day = problem.has_rates and is_a_day(instance, values)
    vehicles = given.vehicles() if on_a_day else {}
    if any(label != str(number) for label, number in vehicles.items()):
        notes.append(f"The vehicles are numbered in this order: {abridged([*vehicles], 30)}.")
    unordered = [place for place, trip in enumerate(trips) if trip.get("ordered") is False]
    left = sum(map(len, waiting.values())) + sum(len(trips[place]["stops"]) for place in unordered)

    def turn(customers: int) -> Budget:
        nonlocal left
        portion = budget.portion(customers / left, quiet=True)
        left -= customers
        return portion

    for place in unordered:
        time = turn(len(trips[place]["stops"]))
        trips[place] = in_order_of_driving(
            instance, trips[place], values if on_a_day else None, time
        )
    taken: Counter[str] = Counter()  # The vehicles of each type that other depots have.
    for depot, customers in waiting.items():
        part = part_of(instance, depot, customers)
        if on_a_day:
            found = planned_day(problem, instance, part, values, taken, turn(len(customers)))
            trips += on_other_vehicles(found, trips)
        else:
            trips += planned(problem, part, values, turn(len(customers)))
    if unordered:
        without = plural(len(unordered), "trip")
        notes.append(f"The order of the stops was planned for {without}, which had none.")
    if unordered and on_a_day and values.get("reload") is not None:
        notes.append("Each trip was ordered by itself, so other orders might keep more limits.")
    if count := sum(map(len, waiting.values())):
        notes.append(
            f"Trips were planned for {plural(count, 'customer')} with a depot but no trip."
        )
    answer = answer | {"trips": trips, "open": instance.ids_of(sorted(depots))}
    return answer if given.has("open") else answer | {OPEN_IS_PARTIAL: True}
