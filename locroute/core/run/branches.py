"""How a node of a branch and bound divides its answers. `checking/bounds/branching.py` reads it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from locroute.core.arrays import Ints
from locroute.core.run.certificates import Certificate


@dataclass(eq=False, kw_only=True)
class Branching:
    """The sites that a node's prices decide, the one on which it branches, and its children."""

    closed: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    opened: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    site: int | None = None
    halves: list[Self] = field(default_factory=list)  # Without the site, and with it.

    def branches(
        self, id_of: Callable[[int], str], write: Callable[[Self], Certificate]
    ) -> Certificate:
        """The keys that follow the node's prices. `write` gives a whole child."""
        keys: Certificate = {}
        for key, sites in (("closed", self.closed), ("open", self.opened)):
            if len(sites):
                keys[key] = [id_of(site) for site in sites.tolist()]
        if self.site is not None:
            keys["site"] = id_of(self.site)
            keys["without"], keys["with"] = map(write, self.halves)
        return keys
