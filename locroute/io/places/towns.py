"""Which town a row means. It is taken only if no other fits; otherwise the user is asked."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from locroute.core import InputError
from locroute.core.metrics.symmetric import PointMetric
from locroute.io.options import Options
from locroute.io.places.areas import FULLY_NAMED, Area
from locroute.io.places.gazetteer import Gazetteer, Town
from locroute.io.places.spelling import folded, is_latin

_SAME_PLACE_KM = 5  # GeoNames lists some towns twice, or beside their own centres.
_MOST_OF_THE_NAMES = 0.7  # A country that has this share of the names is likely the table's.
_ENOUGH_NAMES = 3
# A city's other names are mostly translations. A small town's are often former names, which a
# place that GeoNames lacks may bear today.
_WELL_KNOWN = 50_000
_SUGGESTED = 5
_LONGEST_AREA = 3  # In words.
_DEGREES = re.compile(r"\s*([-+]?\d+(?:\.\d*)?)\s*[,; ]\s*([-+]?\d+(?:\.\d*)?)\s*")
_POSTCODE = re.compile(r"^\d{4,6}\s+|\s+\d{4,6}(-\d{4})?(?=\s*(,|$))")


class Query(NamedTuple):
    """A row's cells."""

    city: str
    region: str = ""
    country: str = ""

    @property
    def label(self) -> str:
        """By which the user's choice names it."""
        return ", ".join(filter(None, self))


@dataclass(frozen=True)
class Finding:
    at: tuple[float, float] | None = None
    town: Town | None = None
    why: str = ""  # It has no position. This completes the town's name to a sentence.
    candidates: Sequence[Town] = ()  # The largest first.
    is_ambiguous: bool = False
    is_by_other_name: bool = False
    unchecked: str = ""  # A region that we do not know, and that played no part.
    is_anywhere: bool = False  # Nothing said in which country it lies.
    is_chosen: bool = False
    is_left_out: bool = False
    name: str = ""  # Without its region.
    areas: set[Area] = field(default_factory=set)  # In which it was sought.

    def taking(self, town: Town) -> "Finding":
        return replace(self, at=(town.lat, town.lon), town=town, why="")

    def doubting(self, why: str) -> "Finding":
        return replace(self, at=None, town=None, why=why)


class Search:
    """The towns of one table."""

    def __init__(self, gazetteer: Gazetteer, queries: Sequence[Query], options: Options) -> None:
        self.gazetteer = gazetteer
        self._areas = gazetteer.areas
        self._country = self._areas.country(options.country) if options.country else None
        if options.country and not self._country:
            raise InputError(
                f"No country is called {options.country[:40]!r}; write its ISO code, such as FR."
            )
        # An unknown region is a slip beside known ones. With none, the column may hold sales areas.
        regions = {query.region for query in queries}
        self._has_known_regions = any(self._areas.meant_by(region, None) for region in regions)

        found = {query: self._find(query) for query in queries}
        self.likely_country = _likely_country(list(found.values()))
        choices = {folded(label): choice for label, choice in options.towns.items()}
        self.findings: dict[Query, Finding] = {}
        for query, finding in found.items():
            if (key := folded(query.label)) in choices:
                finding = self._chosen(finding, choices[key], query)
            else:
                if finding.is_ambiguous and options.take_largest:
                    finding = finding.taking(finding.candidates[0])
                finding = self._unless_abroad(finding)
            self.findings[query] = finding

    def with_suggestions(self, finding: Finding) -> Finding:
        """Towns of a similar name, where none has the very name. Finding them is slow."""
        if finding.candidates:
            return finding
        areas = finding.areas or ({Area(self.likely_country)} if self.likely_country else set())
        shorter = self.gazetteer.named(finding.name.rpartition(" ")[0])  # As for "Troy Township".
        towns = [town for town in shorter if not areas or town.lies_in(areas)]
        towns += self.gazetteer.alike(finding.name, areas, _SUGGESTED)
        return replace(finding, candidates=list(dict.fromkeys(towns)))

    def _find(self, query: Query) -> Finding:
        country = self._areas.country(query.country) if query.country else self._country
        name, qualifiers = self._parted(query.city, country)
        own, other = self.gazetteer.named(name), self.gazetteer.also_named(name)
        finding = Finding(name=name, candidates=_rivals(own, other))
        if query.country and not country:
            return finding.doubting("has a country that is not known; write its ISO code")

        areas = {Area(country)} if country else set()
        if query.country:  # "Wales" stands for the United Kingdom, but for only a part of it.
            areas = self._areas.parts_named(query.country) or areas
        unchecked = ""
        for text in filter(None, (*reversed(qualifiers), query.region)):
            if meant := self._areas.meant_by(text, country):
                areas = _common(areas, meant) if areas else meant
                if not areas:
                    return finding.doubting("names areas that do not lie in one another")
            else:
                unchecked = text
        finding = replace(finding, areas=areas, unchecked=unchecked, is_anywhere=not areas)
        if not (own or other):
            return finding.doubting("was not found")
        if areas:
            own, other = ([town for town in each if town.lies_in(areas)] for each in (own, other))
        if not (rivals := _rivals(own, other)):
            return finding.doubting("was found only elsewhere")

        finding = replace(finding, candidates=rivals, is_by_other_name=not own)
        if not _are_one_place(rivals):
            return replace(finding, is_ambiguous=True, why=f"may be any of {len(rivals)} towns")
        if not own and rivals[0].population < _WELL_KNOWN and is_latin(name):
            return finding.doubting("is known only as another name of a small town")
        is_slip = unchecked != query.region or self._has_known_regions
        if unchecked and is_slip and rivals[0].country in FULLY_NAMED:
            return finding.doubting(f"has a region that is not known, {unchecked[:40]!r}")
        return finding.taking(rivals[0])

    def _parted(self, cell: str, country: str | None) -> tuple[str, list[str]]:
        """The town's name, and the region or the country that follow it in the same cell."""
        cell = _POSTCODE.sub("", cell[:200])
        name, *rest = [part.strip() for part in re.split(r"[,;()/]", cell) if part.strip()] or [""]
        if rest and all(self._areas.meant_by(part, None) for part in rest):
            return name, rest
        if self.gazetteer.named(cell) or self.gazetteer.also_named(cell):  # As "Halle (Saale)".
            return cell, []
        start, comma, end = cell.rpartition(",")
        if comma and self._areas.meant_by(end, None):  # As "Halle (Saale), Germany".
            name, rest = self._parted(start, country)
            return name, [*rest, end.strip()]
        for start, end in _cuts(name):  # As "Springfield IL".
            if self._areas.meant_by(end, country) and not self.gazetteer.named(name):
                return start, [end, *rest]
        return name, rest

    def _unless_abroad(self, finding: Finding) -> Finding:
        """A village that GeoNames lacks often has a namesake in another country."""
        likely = self.likely_country
        if not (finding.town and finding.is_anywhere and likely) or finding.town.country == likely:
            return finding
        names = self._areas.country_names
        return finding.doubting(
            f"would lie in {names[finding.town.country]}, unlike most of the towns"
        )

    def _chosen(self, finding: Finding, choice: Any, query: Query) -> Finding:
        """The user has given a GeoNames id, a position or another name; or nothing, to drop it."""
        finding = replace(finding, is_chosen=True, is_by_other_name=False, unchecked="")
        text = choice_as_text(choice)
        if not text:
            return replace(finding.doubting("is left out"), is_left_out=True)
        if degrees := _DEGREES.fullmatch(text):
            lat, lon = map(float, degrees.groups())
            if abs(lat) > 90 or abs(lon) > 180:
                return finding.doubting(f"is set to {text[:40]!r}, which is no latitude, longitude")
            return replace(finding, at=(lat, lon), town=None, why="")
        if re.fullmatch("[0-9]{1,12}", text):
            if town := self.gazetteer.numbered(int(text)):
                return finding.taking(town)
            return finding.doubting(f"is set to {text}, which is no town's number in GeoNames")
        # The row's own region and country serve, unless the new name has one.
        other = self._find(query._replace(city=text))
        if not other.town:
            other = Search(self.gazetteer, [Query(text)], Options()).findings[Query(text)]
        if other.town:
            return finding.taking(other.town)
        finding = replace(finding, candidates=other.candidates or finding.candidates)
        return finding.doubting(f"is set to {text[:40]!r}, which {other.why}")


def choice_as_text(choice: Any) -> str:
    """
    >>> choice_as_text((48.1, 11.5)), choice_as_text(2867714), choice_as_text(None)
    ('48.1, 11.5', '2867714', '')
    """
    if isinstance(choice, tuple | list | np.ndarray):
        return ", ".join(map(str, choice))
    return "" if choice is None else str(choice).strip()


def _cuts(name: str) -> Iterator[tuple[str, str]]:
    words = name.split()
    for count in range(min(_LONGEST_AREA, len(words) - 1), 0, -1):
        yield " ".join(words[:-count]), " ".join(words[-count:])


def _common(first: set[Area], second: set[Area]) -> set[Area]:
    return {
        one if one.region else other
        for one in first
        for other in second
        if one.country == other.country and (one == other or None in (one.region, other.region))
    }


def _rivals(own: list[Town], other: list[Town]) -> list[Town]:
    """A town's other name counts only against smaller towns: "Roma" may well mean Rome."""
    if not own:
        return [town for town in other if town.population >= _WELL_KNOWN] or other
    larger = [town for town in other if town.population > own[0].population]
    return [*larger, *own]


def _are_one_place(towns: Sequence[Town]) -> bool:
    if len(towns) == 1:
        return True
    globe = PointMetric(np.array([(town.lat, town.lon) for town in towns]), "great-circle")
    return bool(globe.matrix(np.array([0])).max() <= _SAME_PLACE_KM)


def _likely_country(findings: Sequence[Finding]) -> str | None:
    """The one country that has a town for most of the names."""
    found = [{town.country for town in each.candidates} for each in findings if each.candidates]
    counts = Counter(country for countries in found for country in countries).most_common(2)
    if len(found) < _ENOUGH_NAMES or counts[0][1] < _MOST_OF_THE_NAMES * len(found):
        return None
    is_tied = len(counts) > 1 and counts[1][1] == counts[0][1]
    return None if is_tied else counts[0][0]
