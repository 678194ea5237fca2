"""From a known solution to the optimum, by the solver over subsets that suits the model."""

import math

from locroute.core import Budget, Infeasible
from locroute.vrp.exact.day_dp import optimal_day
from locroute.vrp.exact.split_delivery_mip import optimal_split_solution
from locroute.vrp.exact.subset_dp import optimal_solution
from locroute.vrp.model import Model
from locroute.vrp.solution import Solution

PHASE = "Trying every subset"
STEP = "Try every subset of the customers"


def prove(model: Model, known_cost: float, budget: Budget) -> tuple[Solution | None, float]:
    """The cheapest solution found, and a lower bound. They meet unless time ran out.

    `known_cost` is that of some solution, or ∞. There may be no solution if none beats it. A bound
    of ∞ proves that there is none at all.
    """
    budget.report(PHASE)
    if known_cost == 0:
        return None, 0.0
    if model.split:
        return optimal_split_solution(model, known_cost, budget)
    try:
        found = (optimal_day if model.day else optimal_solution)(model, budget)
    except Infeasible:
        return None, math.inf
    return found, found.cost if found else 0.0


def note_why_unproved(model: Model, budget: Budget) -> None:
    """For a run of `exact` whose bound has not met its cost."""
    if budget.stopped() != "converged":
        budget.note("The search ended before it proved an optimum.")
    elif model.split and model.metric.triangle_violation:
        budget.note(
            "No optimum is proved: a detour by a customer can be shorter than the direct way, "
            "and the bound lets a trip take it with nothing to deliver there."
        )
    elif not model.split:
        budget.note("No optimum is proved: there are too many trips that cost nearly the same.")
