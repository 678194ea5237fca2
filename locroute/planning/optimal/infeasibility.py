"""Why nothing fits: proofs that take no search, and the words for what a search has found."""

import math

import numpy as np

from locroute.core import Infeasible, Instance, Ints, Metric
from locroute.core.limits import SLACK
from locroute.core.messages import Message, Part, Setting, joined
from locroute.core.text import at_least, number, plural
from locroute.planning.optimal.day_obstacles import day_obstacle
from locroute.planning.problem import PlanningProblem
from locroute.vrp.bounds.counting import MAX_PACKED, far_apart
from locroute.vrp.model import LET_DEMANDS_SPLIT

MAX_DURATION = Setting("max_duration")
DEPOT_CAPACITY = Setting("depot_capacity")


def require_no_plain_obstacle(instance: Instance, problem: PlanningProblem) -> None:
    """Raise a proved `Infeasible` if one limit alone rules every plan out."""
    if not len(problem.customers):
        return
    reason = _too_much_demand(instance, problem) or _too_large_a_demand(instance, problem)
    if problem.day:
        reason = reason or day_obstacle(instance, problem, problem.day)
    timed = not reason and not problem.day and problem.max_duration < math.inf
    if timed and (shortest := problem.metric.round_trip_closure()):
        reason = _too_far(instance, problem, shortest)
        reason = reason or _too_far_apart(instance, problem, shortest)
    if reason:
        raise Infeasible(Message(reason, _barred_sites(problem)))


def nothing_fits(
    instance: Instance,
    problem: PlanningProblem,
    nearest_miss: Ints,
    *,
    proved: bool,
    cut_short: bool = False,
) -> Infeasible:
    """After a search whose best try had the depots `nearest_miss`.

    More time can help only if the clock has cut the search short.
    """
    limited = problem.k < len(problem.sites)
    depots = f" with at most {plural(problem.k, 'depot')}" if limited else ""
    when = " in the time" if cut_short else ""
    facts = [f"No plan{depots} was found{when}, though one may exist."]
    if proved:
        facts = [f"No plan{depots} keeps all the limits."]

    setting = problem.setting_of_duration(problem.max_duration)
    longer: Part | None = None
    point, duration = _longest_trip(problem, problem.metric, nearest_miss)
    if duration > problem.max_duration * (1 + SLACK):
        facts.append(
            f"From the best depots found, a trip to {instance.label(point)!r} alone takes "
            f"{problem.timed(duration)}, and the limit is {problem.timed(problem.max_duration)}."
        )
        longer = Message(setting, f" to {at_least(duration)}")
    if problem.fixed is not None:
        facts.append("Some customers must stay with their fixed site.")
    if problem.no_route < math.inf:
        facts.append("Some pairs of points have no route, and no trip may drive one.")
    if problem.capacitated:
        facts.append(f"{_demand_and_capacity(instance, problem)}.")
        if problem.max_duration < math.inf and not longer:
            facts.append("A depot can serve only the customers that a trip reaches in time.")
            longer = setting
    remedies = _remedies(problem, longer, cut_short)
    return Infeasible(Message(" ".join(facts), " ", remedies, _barred_sites(problem)), proved)


def _remedies(problem: PlanningProblem, longer: Part | None, cut_short: bool) -> Message:
    """`longer` names the longest duration, if that is known to stand in the way."""
    to_raise: list[Part] = []
    if problem.k < len(problem.sites):
        to_raise.append("k")
    if cut_short:
        to_raise.append(Setting("time_limit"))
    if problem.capacitated:
        to_raise.append(DEPOT_CAPACITY)

    ways: list[list[Part]] = []
    has_gaps = problem.no_route < math.inf
    if longer or not (to_raise or has_gaps):
        ways.append(["raise ", longer or MAX_DURATION])
    if problem.fixed is not None:
        ways.append(["free some customers of their fixed site"])
    if has_gaps:
        ways.append(["give the missing distances"])
    if to_raise:
        ways.append(["raise ", joined(" or ", to_raise)])
    if problem.capacitated and not (problem.split or problem.day):  # A day splits only for Q.
        ways.append([LET_DEMANDS_SPLIT])
    ways[0][0] = str(ways[0][0]).capitalize()
    return Message(joined(", or ", [Message(*way) for way in ways]), ".")


def _barred_sites(problem: PlanningProblem) -> str:
    barred = f" Only the depots that exist may open, as k is {problem.k:,}; a larger k may help."
    return barred if problem.k_is_used_up else ""


def _too_much_demand(instance: Instance, problem: PlanningProblem) -> str | None:
    if problem.fewest_to_hold_all <= problem.k:
        return None
    enough = problem.fewest_to_hold_all <= len(problem.sites)
    more = f", or k to {problem.fewest_to_hold_all:,}" if enough else ""
    return Message(_demand_and_capacity(instance, problem), "; raise ", DEPOT_CAPACITY, f"{more}.")


def _demand_and_capacity(instance: Instance, problem: PlanningProblem) -> str:
    demand = f"The demand is {instance.demand.sum():,.10g}"
    # A capacity that would take all the demand has been cut down to it, so it must not be summed.
    holds = problem.site_capacity[problem.sites]
    if holds.max() >= problem.demand.sum():
        smallest = problem.sites[holds.argmin()]
        own = instance.demand[smallest] - problem.demand[smallest]
        return f"{demand}, and {instance.label(smallest)!r} holds only {holds.min() + own:,.10g}"
    others = np.sort(problem.site_capacity[np.setdiff1d(problem.sites, problem.pinned)])[::-1]
    held = others[: problem.k - len(problem.pinned)].sum() + instance.demand[problem.pinned].sum()
    held += problem.site_capacity[problem.pinned].sum()
    hold = "holds" if problem.k == 1 else "hold"
    return f"{demand}, and {plural(problem.k, 'depot')} {hold} at most {held:,.10g}"


def _too_large_a_demand(instance: Instance, problem: PlanningProblem) -> str | None:
    others = np.setdiff1d(problem.customers, problem.sites)
    if problem.split or not len(others):
        return None
    point = others[problem.demand[others].argmax()]
    if problem.demand[point] <= problem.loose_room[problem.sites].max():
        return None
    return Message(
        f"Point {instance.label(point)!r} has a demand of {problem.demand[point]:,.10g}, but no "
        f"depot has room for more than {problem.room[problem.sites].max():,.10g}; raise ",
        DEPOT_CAPACITY,
        "" if problem.day else Message(", or ", LET_DEMANDS_SPLIT),
        ".",
    )


def _longest_trip(problem: PlanningProblem, metric: Metric, depots: Ints) -> tuple[int, float]:
    """The customer whose trip from the nearest of these sites takes longest, and how long."""
    distances = metric.nearest(problem.customers, depots)[0]
    durations = 2 * distances / problem.speed + problem.service[problem.customers]
    durations[np.isin(problem.customers, depots)] = 0.0
    return int(problem.customers[durations.argmax()]), float(durations.max())


def _too_far(instance: Instance, problem: PlanningProblem, shortest: Metric) -> str | None:
    point, duration = _longest_trip(problem, shortest, problem.sites)
    if duration <= problem.max_duration * (1 + 2 * SLACK):
        return None
    (distance,), (site,) = shortest.nearest([point], problem.sites)
    away = f"{number(distance)} {instance.unit}".strip()
    return Message(
        f"Point {instance.label(point)!r} is {away} from {instance.label(site)!r}, the nearest "
        f"site that may open, so a trip to it takes {problem.timed(duration)}, and the limit is "
        f"{problem.timed(problem.max_duration)}; raise ",
        MAX_DURATION,
        f" to at least {at_least(duration)}.",
    )


def _too_far_apart(instance: Instance, problem: PlanningProblem, shortest: Metric) -> str | None:
    if problem.k >= min(len(problem.sites), MAX_PACKED):
        return None
    apart = far_apart(problem, shortest, problem.k + 1)
    if len(apart) <= problem.k:
        return None
    first = instance.label(apart[0])
    last = instance.label(apart[-1])
    which = f"{len(apart):,} customers, among them " if len(apart) > 2 else ""
    return Message(
        f"With trips of at most {problem.timed(problem.max_duration)}, {which}{first!r} and "
        f"{last!r}{',' * bool(which)} lie too far apart to share a depot, but k is "
        f"{problem.k:,}; raise k or ",
        MAX_DURATION,
        ".",
    )
