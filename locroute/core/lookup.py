"""Finding a point by what a file calls it: its id or its name, however a spreadsheet spells it."""

import re
import unicodedata
from collections import defaultdict

from locroute.core.caching import cached_property
from locroute.core.errors import InputError
from locroute.core.instance import Instance
from locroute.core.text import listed

_AS_TYPED = str.maketrans("‘’“”–—‐", "''\"\"---")


def loosely(label: str) -> str:
    """Spreadsheets turn 007 into 7 and ' into ’, and pandas 7 into 7.0.

    >>> loosely("007"), loosely("7.0"), loosely("New  York"), loosely("L’Aigle")
    ('7', '7', 'new york', "l'aigle")
    """
    plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", plain.translate(_AS_TYPED))


class Labels:
    """An exact id comes first, then a name, and then either as `loosely` spells it.

    >>> points = Instance.from_points([(0, 0), (1, 1)], ids=["007", "8"], names=["Oslo", "Bergen"])
    >>> Labels(points).id_of("7", "Row 2"), Labels(points).id_of("BERGEN", "Row 3")
    ('007', '8')
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._ids = set(instance.ids)

    def knows(self, label: str) -> bool:
        return label in self._ids or loosely(label) in self._loose

    def id_of(self, label: str, where: str, *, site: bool = False) -> str:
        """`where` begins the error's sentence. If a `site` is meant, sites come first."""
        if label in self._ids:
            return label
        instance = self._instance
        points = self._loose.get(loosely(label), [])
        if site:
            points = [point for point in points if instance.is_site[point]] or points
        if len(points) == 1:
            return instance.ids[points[0]]
        if points:
            ids = listed([repr(id) for id in instance.ids_of(points)])
            raise InputError(f"{where}: {label[:40]!r} may mean any of {ids}; write the id.")
        raise InputError(
            f"{where}: no point has the id or the name {label[:40]!r}. Correct it, or add that "
            "point to the points."
        )

    @cached_property
    def _loose(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for point, id in enumerate(self._instance.ids):
            for label in {loosely(id), loosely(self._instance.label(point))}:
                found[label].append(point)
        return found


def sites_in(instance: Instance, column: str) -> dict[int, int]:
    """For each client with an entry in a column of sites, such as `fixed_site`: that site."""
    labels = Labels(instance)
    found = {}
    for point, cell in enumerate(instance._decisions.get(column, ())):
        if cell and instance.is_client[point]:
            where = f"In the column {column!r} of {instance.label(point)!r}"
            found[point] = labels.id_of(cell, where, site=True)
    return dict(zip(found, instance.index(found.values()).tolist(), strict=True))
