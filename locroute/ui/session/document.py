"""All that a visitor has made, as one value that never changes; and its history.

Every action gives a new `Document`, so Undo only has to bring the last one back.
"""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from locroute.catalog import problem_named
from locroute.core import Instance
from locroute.core.caching import cached_property
from locroute.instances.addresses import Address
from locroute.instances.packing import packed, unpacked
from locroute.ui.session.choices import Choices
from locroute.ui.session.plans import KeptPlan, Plans, PlansKey

if TYPE_CHECKING:
    from locroute.ui.session.uploads import File

# The history keeps whole instances, so large ones get fewer steps back.
_UNDO_POINTS = 500_000
_UNDO_STEPS = 50
_CELLS_A_POINT = 10  # So many driving times count as one point.
_KEPT_CHOICES = 64
_KEPT_PLANS = 16


def new_tag() -> str:
    return uuid.uuid4().hex[:8]


@dataclass(frozen=True, eq=False)
class Points:
    instance: Instance
    address: Address | None = None  # None for uploaded or edited points.
    # Stays the same through edits, so that the choices stay too.
    lineage: str = field(default_factory=lambda: uuid.uuid4().hex)
    # Stands in a link for own points too large to pack. It means nothing to any other browser.
    tag: str = field(default_factory=new_tag)
    file: File | None = None  # The reading that they came from, before any edit.
    wants_roads: bool = False  # They were on roads before they were read again.

    @classmethod
    def unpacking(cls, word: str) -> Points:
        points = cls(unpacked(word))
        vars(points)["packed"] = word  # Another zlib might pack them otherwise.
        return points

    @cached_property
    def packed(self) -> str | None:
        """Own points as a link holds them, if they fit."""
        return None if self.address else packed(self.instance)

    @property
    def view(self) -> str:
        """Names the map's zoom, which outlasts the first edit of an example too."""
        return self.lineage.rstrip("'")

    def plans_key(self, problem: str) -> PlansKey:
        return PlansKey(problem, self.address or self.lineage)


class Key(NamedTuple):
    """Whose choices. The `holder` is a problem's name, or a view's own with a dot before that."""

    holder: str
    lineage: str


@dataclass(frozen=True, eq=False)
class Document:
    chosen: Points | None = None  # With None, each page shows an example of its own.
    own: Points | None = None  # The last points with no address; choosing others keeps them.
    # By holder: points that a lesson or a comparison opened on that page alone.
    opened: Mapping[str, Points] = field(default_factory=dict)
    examples: Mapping[str, str] = field(default_factory=dict)  # By holder: the title last chosen.
    choices: Mapping[Key, Choices] = field(default_factory=dict)
    refused: File | None = None  # One that gave no points. It stays until others are chosen.
    plans: Mapping[PlansKey, Plans] = field(default_factory=dict)
    kept: tuple[KeptPlan, ...] = ()

    def points_for(self, holder: str) -> Points | None:
        return self.opened.get(holder) or self.chosen

    @property
    def file(self) -> File | None:
        """The one that the Data page shows."""
        return self.refused or (self.chosen.file if self.chosen else None)

    def choosing(self, points: Points | None) -> Document:
        """Make these the points of every page."""
        if points is self.chosen and not self.opened:
            return self
        own = points if points and points.address is None else self.own
        return replace(self, chosen=points, own=own, opened={}, refused=None)

    def opening(self, holder: str, points: Points) -> Document:
        """Make these the points of one page. The others keep theirs."""
        if points is self.points_for(holder):
            return self
        opened = {name: held for name, held in self.opened.items() if name != holder}
        return replace(self, opened=opened if points is self.chosen else {**opened, holder: points})

    def setting(self, key: Key, choices: Choices) -> Document:
        held = self.choices.get(key)
        # Equal results may differ in their steps, and in what has been checked of them.
        if held == choices and held.reopened is choices.reopened:
            return self
        others = [item for item in self.choices.items() if item[0] != key]
        return replace(self, choices=dict([*others[-_KEPT_CHOICES:], (key, choices)]))

    def bringing(self, key: PlansKey, plans: Plans) -> Document:
        if self.plans.get(key, Plans()) == plans:
            return self
        others = [(other, held) for other, held in self.plans.items() if other != key]
        return replace(self, plans=dict([*others[-_KEPT_PLANS:], (key, plans)]))

    def editing(
        self,
        before: Points,
        after: Points,
        new_id: Mapping[str, str] | None = None,
        *,
        by_hand: bool = False,
    ) -> Document:
        """Put a new version of some points in use everywhere, and let all that was set follow it.

        An example that is edited becomes the visitor's own, and the example itself stays as it was.
        """
        tag = new_tag() if before.address else before.tag
        lineage = before.lineage + "'" * bool(before.address)
        after = replace(after, address=None, tag=tag, lineage=lineage)
        if new_id is None:
            new_id = dict(zip(after.instance.ids, after.instance.ids, strict=True))
        choices = {key: held for key, held in self.choices.items() if key.lineage != lineage}
        for key, held in self.choices.items():
            if key.lineage == before.lineage:
                problem = problem_named(key.holder.rpartition(".")[2])
                choices[Key(key.holder, lineage)] = held.following(
                    problem, before.instance, after.instance, new_id, by_hand=by_hand
                )
        plans = {key: held for key, held in self.plans.items() if key.points != lineage}
        for name, brought in self.plans.items():
            if name == before.plans_key(name.problem):
                plans[after.plans_key(name.problem)] = brought.following(new_id)
        return replace(self.choosing(after), choices=choices, plans=plans)


class Step(NamedTuple):
    what: str  # Completes "Undo …".
    before: Document


@dataclass
class History:
    document: Document = field(default_factory=Document)
    steps: list[Step] = field(default_factory=list)

    def record(self, what: str, before: Document) -> None:
        """Make all that has changed since `before` one step."""
        if self.document is before:
            return
        self.steps.append(Step(what, before))
        del self.steps[:-_UNDO_STEPS]
        while len(self.steps) > 1 and self._size() > _UNDO_POINTS:
            del self.steps[0]

    def undo(self) -> None:
        if self.steps:
            self.document = self.steps.pop().before

    def _size(self) -> int:
        """In points. Steps that changed only a setting share their instance."""
        instances = {
            id(points.instance): points.instance
            for _, document in self.steps
            for points in (document.chosen, document.own)
            if points
        }
        return sum(
            len(each) + (len(each) ** 2 // _CELLS_A_POINT if each.roads else 0)
            for each in instances.values()
        )
