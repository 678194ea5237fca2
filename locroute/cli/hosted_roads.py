"""`locroute --roads`: the roads that the app offers, for as long as it runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from locroute.roads.source import RoadSource


@contextmanager
def hosted_roads(source: str | None) -> Iterator["RoadSource | None"]:
    """Entered before the server starts and left when it ends. Yields what the pages are offered."""
    if source is None:
        yield None
        return
    from locroute.cli.roads import watched
    from locroute.roads.source import RoadSource

    with RoadSource(source) as opened:
        with watched() as report:
            opened.client(report).check()  # A fault is told to the host, and not to a class.
        yield opened
