"""Catalog entries of the cables family."""

from collections.abc import Callable, Mapping, Sized
from typing import Any

from locroute import cables
from locroute.cables.optimal.mip import exact_refusal
from locroute.catalog.entries import Algorithm, Problem
from locroute.catalog.suggestions import round_up, suggest_capacity, suggest_k
from locroute.core import Instance, Result

_SOURCE = (
    "R. Ravi and A. Sinha, Integrated logistics: approximation algorithms combining facility "
    "location and network design"
)
_LABELS = {"capacity": "Cable capacity (Q)", "k": "Sites, at most (k)"}
# An answer with unsplit demands lists every client's path.
_MAX_UNSPLIT = 10_000


def _unsplit_refusal(instance: Instance, values: Mapping[str, Any]) -> str | None:
    if values.get("split", True) or len(instance) <= _MAX_UNSPLIT:
        return None
    return f"unsplit demands take at most {_MAX_UNSPLIT:,} points, and there are {len(instance):,}"


def _exact_refusal(instance: Instance, values: Mapping[str, Any]) -> str | None:
    types = values.get("cable")
    return exact_refusal(instance, len(types) if isinstance(types, Sized) else 1)


def _suggest_location(instance: Instance, chosen: Mapping[str, Any]) -> dict[str, Any]:
    return {"capacity": suggest_capacity(instance, 3 * suggest_k(instance, chosen))}


def _suggest_median(instance: Instance, chosen: Mapping[str, Any]) -> dict[str, Any]:
    return {"k": suggest_k(instance, chosen)} | _suggest_location(instance, chosen)


def _suggest_multi(instance: Instance, chosen: Mapping[str, Any]) -> dict[str, Any]:
    """Three types, of which the second pays from about 2 demands on and the third from 7."""
    usual = round_up(float(instance.demand.sum()) / max(1, len(instance.clients)))
    if chosen.get("capacitated"):  # Each holds about thrice as much, at under twice the price.
        sizes = (0.6, 1), (1.1, 3), (1.8, 10)
        return {"cable": [(price, float(f"{loads * usual:.3g}")) for price, loads in sizes]}
    types = (0.1, 0.5), (0.75, 0.18), (1.9, 0.02)
    return {"cable": [(fixed, float(f"{share / usual:.2g}")) for fixed, share in types]}


def _best(run: Callable[..., Result], start: str, guarantee: str) -> Algorithm:
    summary = (
        f"Starts from {start}, then moves sites and reroutes cables by simulated annealing, using "
        "what spare capacity there is."
    )
    return Algorithm("best", "Best found", run, summary, guarantee, other_refusal=_unsplit_refusal)


def _exact(run: Callable[..., Result]) -> Algorithm:
    summary = "Cuts and branches on the paper's integer program. It suits about a dozen points."
    guarantee = "Exact, if it finishes in time."
    return Algorithm("exact", "Exact", run, summary, guarantee, other_refusal=_exact_refusal)


_MERGE = "3.61 in a true metric, or 5.22 with unsplit demands; less where a phase is exact."
_FOREST_MERGE = "6 + 4/t in a true metric, if every point has demand and demands may be split."
_LAYERED = "O(number of cable types) in expectation, in a true metric."

PROBLEMS = (
    Problem(
        "cable-location",
        "Sites and cables",
        "Which sites should open, and where should cables run, to carry every client's demand most "
        "cheaply if a cable holds only Q?",
        "The cost of opening sites, plus the length of the cables of capacity Q that carry all "
        "demand to them.",
        _SOURCE,
        (
            _best(cables.best_location, "the merge", _MERGE),
            Algorithm(
                "merge",
                "Merge two solutions",
                cables.merge,
                "Solves facility location and a Steiner tree, cuts the overloaded trees into "
                "bundles of Q, and gives each bundle a new cable to the nearest site.",
                _MERGE,
                other_refusal=_unsplit_refusal,
            ),
            _exact(cables.exact_location),
        ),
        _suggest_location,
        _LABELS,
    ),
    Problem(
        "cable-median",
        "Cables from k sites",
        "Which k sites should open, and where should cables run, to carry every client's demand on "
        "the least cable if each holds only Q?",
        "The length of the cables of capacity Q that carry all demand to at most k sites.",
        _SOURCE,
        (
            _best(cables.best_median, "the forest merge", _FOREST_MERGE),
            Algorithm(
                "bicriteria",
                "Merge, with up to 2k sites",
                cables.bicriteria,
                "Merges a k-median with a forest of k trees, and opens the sites of both.",
                "5 + 2/t with up to 2k sites in a true metric, or 8 + 4/t with unsplit demands; "
                "1 less if every point has demand.",
                other_refusal=_unsplit_refusal,
            ),
            Algorithm(
                "forest-merge",
                "Forest merge, with k sites",
                cables.forest_merge,
                "Finds k sites that suit the k-median and the forest at once, and merges on those.",
                _FOREST_MERGE,
                other_refusal=_unsplit_refusal,
            ),
            _exact(cables.exact_median),
        ),
        _suggest_median,
        _LABELS,
    ),
    Problem(
        "multi-cable",
        "Several cable types",
        "Which sites should open, and which type of cable should run where, if thick cables cost "
        "more to lay but carry more cheaply?",
        "The cost of opening sites, plus that of cables whose types trade a fixed price against a "
        "price per unit of flow, or against a capacity.",
        _SOURCE,
        (
            _best(cables.best_multi, "the layers", _LAYERED),
            Algorithm(
                "layered",
                "Layer by layer",
                cables.layered,
                "For each type in turn, gathers demand along a Steiner tree and then along "
                "shortest paths, until the next type is worth its fixed price.",
                _LAYERED,
            ),
            _exact(cables.exact_multi),
        ),
        _suggest_multi,
    ),
)
