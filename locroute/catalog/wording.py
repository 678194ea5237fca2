"""The command line's and the app's words for the settings and names in a `Message`."""

from dataclasses import replace
from typing import TYPE_CHECKING

from locroute.catalog.entries import Parameter, Problem
from locroute.catalog.parameters import PARAMETERS, RARE
from locroute.catalog.problems import PROBLEMS
from locroute.core.messages import Name, Setting, Wording, worded

if TYPE_CHECKING:  # The command words its errors before numpy is loaded.
    from locroute.core import Result

ROADS_LABEL = "Drive on real roads"
FLEET_LABELS = {
    "type": "Type",
    "count": "Count",
    "capacity": "Capacity",
    "capacity2": "Second capacity",
    "fixed_cost": "Fixed cost",
    "distance_cost": "Cost of driving",
    "time_cost": "Cost of time",
    "max_duration": "Longest trip",
    "depot": "Depot",
    "id": "Vehicle's id",
}
_READING_LABELS = {"roads": ROADS_LABEL, "symmetric": "Data › Two directions"}


def flag_of(keyword: str) -> str:
    return PARAMETERS[keyword].flag if keyword in PARAMETERS else f"--{keyword.replace('_', '-')}"


def _users_parameter(keyword: str) -> Parameter | None:
    """One that only a user's own algorithm has."""
    found = (problem.own_parameters.get(keyword) for problem in PROBLEMS.values())
    return next(filter(None, found), None)


def as_typed(part: Setting | Name) -> str:
    """
    >>> as_typed(Setting("split", True)), as_typed(Setting("symmetric", "mean"))
    ('--split', '--symmetric mean')
    """
    if isinstance(part, Name):
        return str(part)
    own = _users_parameter(part.keyword)
    flag = own.flag if own else flag_of(part.keyword)
    return flag if part.value is None or part.value is True else f"{flag} {part.value}"


def as_labelled(problem: Problem | None, part: Setting | Name) -> str:
    """As this problem's page shows it, with the way to a setting that is folded away.

    >>> as_labelled(PROBLEMS["depot-planning"], Setting("k"))
    '“Costs and depots › Most depots (k)”'
    """
    if isinstance(part, Name):
        titles = {name: entry.title for name, entry in PROBLEMS.items()}
        titles |= {entry.name: entry.title for entry in (problem.algorithms if problem else ())}
        return f"“{titles[part.name]}”" if part.name in titles else str(part)
    label = _READING_LABELS.get(part.keyword) or _parameter_label(problem, part.keyword)
    if not label:
        return as_typed(part)  # Only the host can set it.
    return f"“{label}”" if part.value in (None, True) else f"“{label}” set to {part.value}"


def _parameter_label(problem: Problem | None, keyword: str) -> str | None:
    if keyword not in PARAMETERS:
        own = _users_parameter(keyword)
        return own.label if own else None
    labels = problem.labels if problem else {}
    groups = {"More settings": RARE, **(problem.groups if problem else {})}
    folded_into = [title for title, keywords in groups.items() if keyword in keywords]
    return " › ".join([*folded_into[-1:], labels.get(keyword, PARAMETERS[keyword].label)])


def with_worded_notes(result: "Result", wording: Wording) -> "Result":
    """For files, which hold only text."""
    return replace(result, notes=[worded(note, wording) for note in result.notes])
