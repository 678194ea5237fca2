"""What can be said about a result, in the same words on pages, in replays and in the terminal."""

import html
import math
import re
from collections import Counter
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from typing import Literal, NamedTuple

from locroute.answers.pricing import MOST_VIOLATIONS
from locroute.catalog import problem_named
from locroute.checking.bounds import awaits_check
from locroute.core import Instance, Progress, Result
from locroute.core.claims import OPTIMALITY_GAP, rounded_up
from locroute.core.jit.compiling import compiling
from locroute.core.result import IMPORTED
from locroute.core.run.best_bound import unbounded_in
from locroute.core.text import listed, number, plural
from locroute.report.objective import measure_of, objective_of, unit_of
from locroute.report.shifts import has_vehicles
from locroute.report.supply import Supply, length, percent

COMPILING = "Compiling the solver for this computer, which happens only once"
CLAIMED = "Claimed by the file"

_STOPPED = {
    "optimal": "proved optimal",
    "converged": "ran to its end",
    "time-limit": "cut by the time limit",
    "cancelled": "stopped on request",
}

# The figure already says this much, and its remark has room only for the rest.
_FACTOR_IN_WORDS = re.compile(r"^At most \S+ times the optimum[:,] ")

_NUMBER = re.compile(r"(?<!\S)\d+([,.]\d+)*( [a-z]+illion)?")

# to_proof.js listens for clicks on this class.
_TO_PROOF = ' class="lr-to-proof" role="button" tabindex="0" title="See why {}"'

_DISTANCES = "Mean distance"
_LAYOUTS = {"Vehicles": " lr-of-a-day", _DISTANCES: " lr-with-distances"}  # For a further figure.

_ONE_LINE = 50  # About the letters of a remark that fit below its figure.
_DIGITS = 4
_LARGE = {10**12: "trillion", 10**9: "billion", 10**6: "million"}


class Figure(NamedTuple):
    name: str
    value: str
    remark: str
    tone: Literal["plain", "quiet", "warning"] = "plain"


def verdict(instance: Instance, result: Result, timed: bool = True) -> list[Figure]:
    """The cost, what is proved of this answer, and then, quietly, the worst case and the time."""
    unit = unit_of(instance, result)
    supply = None if result.flows is None else Supply.of(instance, result)
    ending = "as the file says" if result._reopened else _STOPPED[result.stopped]
    if result.algorithm == IMPORTED and not result._reopened:
        ending = "to price and bound it"
    time = Figure("Time", f"{result.seconds:.2f} s", ending, tone="quiet")
    figures = [
        _objective(result, supply, unit) if supply else _cost(result, unit),
        _against_today(result, unit),
        _proved(result, unit),
        _distances(result, supply) if supply else _vehicles(instance, result),
        _ignored(result),
        _unbounded(result),
        _worst_case(result),
        timed and time,
    ]
    return [figure for figure in figures if figure]


def _cost(result: Result, unit: str) -> Figure:
    words = problem_named(result.problem).part_names
    named = {words.get(name, name.replace("_", " ")): value for name, value in result.parts.items()}
    if "vehicles" in named or "handling" in named:  # There is no room for all.
        named = {name: value for name, value in named.items() if value}
    parts = [f"{name} {readable(value)}" for name, value in named.items()]
    remark = " + ".join(parts) if len(parts) > 1 else "checked from the points"
    if readable(result.cost) != number(result.cost):
        remark += f"; in full, {number(result.cost)}"
    if "kilometres" in result.details:
        driven = f"{readable(result.details['kilometres'])} km on the roads"
        remark = f"{remark}; {driven}" if len(parts) > 1 else driven
    return Figure("Cost", readable(result.cost) + unit, remark)


def _objective(result: Result, supply: Supply, unit: str) -> Figure:
    """Of facility location. Where the objective is no cost, the remark gives that."""
    measure = measure_of(result)
    if measure.is_cost:
        return _cost(result, unit)
    remark = f"at cost {readable(supply.cost(supply.instance.index(result.open)))}"
    if objective_of(result) != "fewest":
        remark = f"with {plural(len(result.open), 'site')}, {remark}"
    return Figure(measure.name, readable(result.cost) + unit, remark)


def _distances(result: Result, supply: Supply) -> Figure:
    instance = supply.instance
    remarks = []
    if objective_of(result) != "farthest":
        remarks.append(f"farthest {length(instance, supply.largest_distance)}")
    if (share := supply.share_within) is not None:
        remarks.append(f"{percent(share)} within {length(instance, result.parameters['within'])}")
    remark = "; ".join(remarks) or "weighted by demand"
    return Figure(_DISTANCES, length(instance, supply.mean_distance), remark)


def _vehicles(instance: Instance, result: Result) -> Figure | None:
    if not has_vehicles(result):
        return None
    trips = result.trips or []
    types = {trip.vehicle: trip.vehicle_type for trip in trips}
    value = f"{len(types):,}"
    counts = [row.count for row in instance.fleet]
    if counts and None not in counts:
        value += f" of {sum(filter(None, counts)):,}"
    remark = f"on {plural(len(trips), 'trip')}"
    if len({row.type for row in instance.fleet}) > 1:
        used = Counter(types.values()).most_common()
        remark = f"{listed([f'{count:,} × {name}' for name, count in used])}, {remark}"
    return Figure("Vehicles", value, remark)


def _against_today(result: Result, unit: str) -> Figure | None:
    if not (today := result.details.get("baseline")):
        return None
    saved = today["cost"] - result.cost
    value = "the same"
    if not math.isclose(today["cost"], result.cost):
        size = f"{abs(saved) / today['cost']:.1%}" if today["cost"] else readable(-saved) + unit
        value = f"{size} {'less' if saved > 0 else 'more'}"
    verb = "costs" if measure_of(result).is_cost else "has"
    remark = f"today {verb} {readable(today['cost'])}{unit}"
    if today["violations"]:
        remark += ", and breaks a limit"
    return Figure("Against today", value, remark)


def _proved(result: Result, unit: str) -> Figure:
    bound = result.lower_bound
    floor = "" if bound is None else f"Lower bound {readable_bound(bound)}{unit}"
    if not result.strict:
        return _excess(result, floor)
    if not _is_optimal(result) and result.gap is None:
        return Figure("Proved", "nothing", floor or "this run has no lower bound")
    value = "optimal" if _is_optimal(result) else f"within {_percent(result.gap or 0)} of optimal"
    name = CLAIMED if result._reopened else "Proved"
    checked = result._checked
    if is_checked(result) or result.cost == 0:
        remark = "checked" if _is_optimal(result) else f"{floor}, checked"
        return Figure("Proved", value, f"{remark}: {measure_of(result).no_better}")
    if checked and checked.fault:
        return Figure(CLAIMED if result._reopened else "Claimed", value, checked.fault, "warning")
    if checked and checked.bound and _is_optimal(result):
        gap = _percent(result.cost / checked.bound - 1)
        claimant = "the file" if result._reopened else "the solver"
        return Figure(name, value, f"says {claimant}; checked to within {gap}")
    if checked and checked.bound:
        return Figure(name, value, f"{floor}; checked up to {readable_bound(checked.bound)}")
    if result._reopened and not awaits_check(result):
        return Figure(name, value, "not checked: solve again for a proof")
    if result._reopened:
        return Figure(name, value, "not checked")
    claim = "says the solver" if _is_optimal(result) else f"{floor}, says the solver"
    return Figure(
        name, value, f"{claim}; {'not checked' if result.certificate else 'no certificate'}"
    )


def is_checked(result: Result) -> bool:
    """Whether the certificate was found to prove all that the verdict says of the bound."""
    if not (result._checked and result._checked.bound and result.lower_bound):
        return False
    proved = result._checked.bound
    if _is_optimal(result):
        return proves_optimal(proved, result)
    gaps = [max(0.0, result.cost / bound - 1) for bound in (proved, result.lower_bound)]
    reads_the_same = readable_bound(proved) == readable_bound(result.lower_bound)
    return proved >= result.lower_bound or (reads_the_same and len({*map(_percent, gaps)}) == 1)


def proves_optimal(certified: float, result: Result) -> bool:
    """The checker may round a little otherwise than the solver."""
    return certified >= result.cost * (1 - 2 * OPTIMALITY_GAP)


def ignored(result: Result) -> str:
    """The limits of the file that this answer need not keep, as a list in words; or ""."""
    limits = result.details.get("ignored_limits")
    return listed([str(limit) for limit in limits]) if isinstance(limits, list) and limits else ""


def _ignored(result: Result) -> Figure | None:
    if not (limits := ignored(result)):
        return None
    count = plural(len(result.details["ignored_limits"]), "limit")
    return Figure("Ignores", f"{count} of the file", f"it may break {limits}", tone="warning")


def unbounded(result: Result) -> str:
    """The limits that bind and that the bound ignores, in words; "" if no gap is stated."""
    limits = unbounded_in(result)
    has_gap = result.gap is not None and not _is_optimal(result)
    return listed(limits, most=len(limits)) if limits and has_gap else ""


def _unbounded(result: Result) -> Figure | None:
    if not (limits := unbounded(result)):
        return None
    count = plural(len(unbounded_in(result)), "limit")
    return Figure("Bound ignores", count, f"{limits}, so the gap overstates", tone="quiet")


def _excess(result: Result, floor: str) -> Figure:
    """The limit that an answer breaks. The bound speaks only of answers that keep to it."""
    from locroute.matroid.paper.rounding import STRETCH

    if result.violations:
        count = len(result.violations)
        value = "a limit" if count == 1 else f"limits in {count:,} places"
        value = "limits in many places" if count > MOST_VIOLATIONS else value
        return Figure("Breaks", value, result.violations[0], tone="warning")
    name, value, limit, why = "Breaks", "a limit", "the limits", ""
    if len(result.open) > (k := result.parameters.get("k") or math.inf):
        name, value, limit = f"Breaks k = {k:,}", f"{plural(len(result.open), 'site')} open", "k"
    elif radius := result.parameters.get("radius"):
        beyond = plural(len(result.details.get("beyond", ())), "client")
        name, value, limit = f"Breaks L = {number(radius)}", f"{beyond} too far away", "L"
        why = f"Rounding promises only {STRETCH}·L. " if result.guarantee else ""
    remark = why + (floor and f"{floor} within {limit}")
    return Figure(name, value, remark.strip(), tone="warning")


def _worst_case(result: Result) -> Figure | None:
    guarantee = result.guarantee
    if guarantee is None and has_vehicles(result):
        return None  # No theorem covers a delivery day, and the vehicles need the room.
    if guarantee is None and not measure_of(result).is_cost:
        return None  # The theorems are about costs.
    if guarantee is None:
        value, remark = "none", result.no_guarantee or "see the notes"
    elif guarantee.factor is None:
        value, remark = "no constant", guarantee.text
    elif guarantee.factor == 1 and result.strict and _is_optimal(result):
        return None  # It would only repeat what is proved.
    else:
        value = f"≤ {rounded_up(guarantee.factor):g} × optimum"
        reason = _FACTOR_IN_WORDS.sub("", guarantee.text).rstrip(".").removeprefix("At most ")
        is_bare = re.fullmatch(r"\S+ times the optimum", reason)
        remark = "at worst" if is_bare else f"at worst: {reason}"
    if guarantee and result._reopened:
        remark = "claimed by the file, and not checked"
    return Figure("Guarantee", value, remark, tone="quiet")


def quality(result: Result) -> str:
    """How far from the optimum the answer can be, as a clause."""
    if result.violations:
        return "this answer breaks a limit"
    if not result.strict:
        if len(result.open) > (result.parameters.get("k") or math.inf):
            return "this answer opens more than k sites"
        return (
            f"this answer exceeds {'the limit L' if result.parameters.get('radius') else 'a limit'}"
        )
    if _is_optimal(result):
        clause = "the answer is optimal"
    elif result.gap is None:
        clause = "the gap is unknown"
    else:
        clause = f"at most {_percent(result.gap)} above the optimum"
    if result._reopened and not is_checked(result):
        clause += ", as the file claims"
    if unbounded(result):
        count = plural(len(unbounded_in(result)), "limit")
        clause += f" (the bound ignores {count}, so the gap overstates)"
    if limits := ignored(result):
        clause += f", but it ignores {limits}"
    return clause


def _is_optimal(result: Result) -> bool:
    return result.stopped == "optimal" or result.gap == 0


def _percent(gap: float) -> str:
    """Rounded up, never down."""
    decimals = 2 if gap < 0.01 else 1 if gap < 0.1 else 0
    return f"{math.ceil(gap * 100 * 10**decimals) / 10**decimals:,.{decimals}f}%"


def readable(value: float, rounding: str = ROUND_HALF_EVEN) -> str:
    """Like `number`, but from a million on in four digits and a word.

    >>> readable(23_390.4), readable(12_345_678), readable(999_999_999)
    ('23,390', '12.35 million', '1 billion')
    """
    if not value or not math.isfinite(value):
        return number(value)
    exact = Decimal(repr(float(value)))
    place = exact.adjusted() + 1 - _DIGITS
    place = min(place, 0) if abs(value) < min(_LARGE) else place
    rounded = float(exact.quantize(Decimal(1).scaleb(place), rounding))
    for size, word in _LARGE.items():
        if size <= abs(rounded) < 1_000 * size:
            return f"{number(rounded / size)} {word}"
    return number(rounded)


def readable_bound(bound: float) -> str:
    """Rounded down, so that it is still a lower bound.

    >>> readable_bound(800.96), readable_bound(12_349_999)
    ('800.9', '12.34 million')
    """
    return readable(bound, ROUND_FLOOR)


def status(at: Progress) -> str:
    """What a run is doing, with its best cost and bound so far."""
    if compiling.running:
        return COMPILING
    known = (("best", at.cost, readable), ("lower bound", at.bound, readable_bound))
    figures = [f"{name} {spell(value)}" for name, value, spell in known if value is not None]
    return " · ".join([at.phase, *figures])


def unbroken(escaped: str) -> str:
    """A remark that lacks room must lose a number whole: "10…" would misquote 100.5.

    >>> unbroken("Lower bound 1,200.5: that&#x27;s it")
    'Lower bound <bdi>1,200.5</bdi>: that&#x27;s it'
    """
    return _NUMBER.sub(r"<bdi>\g<0></bdi>", escaped)


def _remark_html(escaped: str, tone: str) -> str:
    wordy = ' class="lr-wordy"' if tone == "quiet" and len(escaped) > _ONE_LINE else ""
    return f"<span{wordy}>{unbroken(escaped)}</span>"


def has_proof_chapter(result: Result) -> bool:
    """Whether the run ends with why no answer costs less. A file's bound must be checked first."""
    if result._checked:
        return not result._checked.fault
    return bool(result.lower_bound) and not result._reopened


def verdict_html(figures: list[Figure], proof_of: Result | None = None) -> str:
    """Above a player that shows the run `proof_of`, a click on the bound goes to its proof."""
    to_proof = ""
    if proof_of is not None and has_proof_chapter(proof_of):
        to_proof = _TO_PROOF.format(measure_of(proof_of).no_better)
    cells = ""
    for name, value, remark, tone in (map(html.escape, figure) for figure in figures):
        link = to_proof if name in ("Proved", "Lower bound", CLAIMED) else ""
        cells += (
            f'<div class="lr-{tone}" title="{remark}">'
            f"<dt>{name}</dt><dd><b{link}>{value}</b>{_remark_html(remark, tone)}</dd></div>"
        )
    layout = "".join(_LAYOUTS.get(figure.name, "") for figure in figures)
    return f'<dl class="lr-verdict{layout}">{cells}</dl>'
