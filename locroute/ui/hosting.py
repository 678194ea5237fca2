"""What whoever started the server has offered. No visitor, link or upload can set any of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from locroute.draw.geo.tiles import Tiles

if TYPE_CHECKING:
    from locroute.lessons.slides import Lesson
    from locroute.roads.source import RoadSource


@dataclass(frozen=True)
class Offer:
    tiles: Tiles | None = None
    roads: "RoadSource | None" = None
    lessons: Callable[[], Sequence["Lesson"]] = tuple  # The host's own, as their files are now.


_offer = Offer()


def offered() -> Offer:
    return _offer


def offer(what: Offer) -> None:
    """Call this once, before the server starts."""
    global _offer
    _offer = what
