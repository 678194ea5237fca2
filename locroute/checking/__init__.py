"""Recomputes a result's cost and feasibility from the instance alone, with no solver's code.

Private, apart from `locroute.verify` and `locroute.VerificationError`.
"""

from dataclasses import replace

from locroute.checking import cables, matroid, median, planning, routing, steiner
from locroute.checking.common import TOLERANCE, VerificationError, require, require_equal
from locroute.checking.parameters import check_parameters
from locroute.core import Instance, Result
from locroute.core.claims import proves

__all__ = ["VerificationError", "verify"]

_CHECKS = {
    problem: check
    for family in (routing, planning, median, steiner, matroid, cables)
    for problem, check in family.CHECKS.items()
}


def verify(instance: Instance, result: Result) -> None:
    """Raise `VerificationError` unless the result is feasible and costs what it says.

    A stored result also passes if it holds for the lengths of the first release, in which rounding
    errors could move a rounded length by 1.
    """
    try:
        verify_as_measured(instance, result)
    except VerificationError:
        if not _holds_for_former_lengths(instance, result):
            raise


def _holds_for_former_lengths(instance: Instance, result: Result) -> bool:
    metric, second = instance.metric, instance.second_metric
    if not (metric.former or (second and second.former)):
        return False
    second = second and (second.former or second)
    try:
        verify_as_measured(
            replace(instance, metric=metric.former or metric, second_metric=second), result
        )
    except VerificationError:
        return False
    return True


def verify_as_measured(instance: Instance, result: Result) -> None:
    """`verify`, for the instance's own lengths alone. Every new result must pass this."""
    try:
        _verify(instance, result)
    except (TypeError, ValueError, LookupError, AttributeError) as error:
        raise VerificationError(f"The result is malformed: {error}.") from error


def _verify(instance: Instance, result: Result) -> None:
    check_parameters(result.parameters)
    require(result.problem in _CHECKS, f"Unknown problem {result.problem!r}.")
    cost = _CHECKS[result.problem](instance, result)
    require_equal("The cost", result.cost, cost)
    if result.strict and result.lower_bound is not None:
        require(
            result.lower_bound <= cost * (1 + TOLERANCE),
            f"The lower bound {result.lower_bound:.12g} exceeds the cost {cost:.12g}.",
        )
    if result.stopped == "optimal":
        require(result.strict, "It is called optimal but is infeasible.")
        require(
            result.lower_bound is None or proves(result.lower_bound, result.cost),
            "It is called optimal, but its lower bound does not meet its cost.",
        )
