"""Today's plan: finding it, starting from it, and never ending worse."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from locroute.answers.comparison import compared
from locroute.answers.pricing import answer_of, price, untimed
from locroute.catalog.completing import answer_from, completed
from locroute.catalog.entries import Algorithm, Problem
from locroute.core import Budget, InputError, Instance, Result
from locroute.core.lookup import Labels
from locroute.core.messages import Message
from locroute.core.run.best_bound import unbounded_in, with_unbounded
from locroute.core.what_if import as_given

PLANNING_PORTION = 0.25  # Of the time, for the trips and orders that today's plan leaves open.
_SAME = 1e-12  # Two sums of the same legs may differ by this fraction.


def todays_plan(
    problem: Problem,
    instance: Instance,
    source: Any,
    values: Mapping[str, Any],
    budget: Budget,
    notes: list[str],
) -> Result | None:
    """That of `source`, or else of the points' columns, priced under these parameters."""
    own: list[str] = []
    # Today's trips were not planned for a what-if. But they too have to make any detours.
    points = replace(as_given(instance), metric=instance.metric)
    try:
        if source is not None:
            answer = answer_from(source, problem, points, own, in_order=False)
        elif not {"current_site", "current_trip"} & instance._decisions.keys():
            return None
        elif reason := _why_no_plan(problem, points):
            notes.append(f"There is no comparison with today's plan: {reason}.")
            return None
        else:
            from locroute.io.answer_tables import answer_in_columns  # It loads pandas.

            answer = answer_in_columns(points, "trips" in problem.tables, own)
        # A site that must open from now on takes none of today's clients.
        terms = {**values, "open": None} if problem.has_flows else values
        answer = completed(problem, points, answer, terms, budget.portion(PLANNING_PORTION), own)
        today = price(problem.name, instance, answer, values, is_todays=True)
    except InputError as error:
        raise InputError(Message("Today's plan cannot be used. ", str(error))) from None
    notes += [f"Today's plan: {note[0].lower()}{note[1:]}" for note in own]
    return today


def _why_no_plan(problem: Problem, instance: Instance) -> str | None:
    """Why the points' columns say too little of today, as a clause. They can still be solved."""
    from locroute.io.answer_tables import only_depot

    if "assignments" not in problem.answer_tables:
        return "this problem needs today's links"
    cells = instance._decisions.get("current_site", ())
    named = {
        cell for cell, is_client in zip(cells, instance.is_client, strict=False) if is_client
    } - {""}
    if named:
        known = any(map(Labels(instance).knows, named))
        return (
            None if known else f"its sites, such as {min(named)[:40]!r}, are not among the points"
        )
    trips = instance._decisions.get("current_trip", ())
    has_trips = "trips" in problem.tables and any(itertools.compress(trips, instance.is_client))
    return None if has_trips and only_depot(instance) else "no column says which site serves whom"


def start_from(today: Result, method: Algorithm, values: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords by which our own search starts from today's plan. The papers' do not."""
    if method.takes_baseline:
        return {"baseline": untimed(answer_of(today))}
    has_start = method.name == "best" and "start" in method.keywords and not values["start"]
    return {"start": today.open} if has_start and today.strict else {}


def instead_of_none(today: Result, values: Mapping[str, Any], budget: Budget) -> Result:
    """Today's plan as the result of a search that found no answer at all."""
    return replace(
        today,
        algorithm="best",
        parameters={**values, **today.parameters},
        stopped=budget.stopped(),
        no_guarantee="the search found no answer of its own",
        notes=[*today.notes, "The search found no answer, so this is today's plan."],
    )


def beside_today(instance: Instance, result: Result, today: Result, keep_better: bool) -> Result:
    """The result with its comparison. If today's plan is allowed and cheaper, that may stay."""
    if keep_better and today.strict and today.cost < result.cost * (1 - _SAME):
        kept = today
        if today.assignment is not None and today.flows is None:  # Each may go to its nearest site.
            kept = price(today.problem, instance, {"open": today.open}, today.parameters)
        result = replace(
            with_unbounded(kept, unbounded_in(result)),
            algorithm=result.algorithm,
            parameters=result.parameters,
            stopped=result.stopped,
            lower_bound=result.lower_bound,
            certificate=result.certificate,
            guarantee=result.guarantee,
            no_guarantee=result.no_guarantee,
            notes=[*result.notes, "The search found nothing cheaper than today's plan."],
        )
    parameters = result.parameters | {"baseline": answer_of(today)}
    return compared(instance, replace(result, parameters=parameters))
