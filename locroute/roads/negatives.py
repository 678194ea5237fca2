"""OSRM gives a few times and lengths below 0, between two points on one stretch of road."""

import numpy as np

from locroute.core import Floats
from locroute.core.text import plural

# In minutes or kilometres. No stretch of road is so long, so anything less is damage.
_LEAST = -5.0
_NO_ROUTE = -1 / 60  # Other programs write −1 for a pair with no route. That must not become 0.


def raise_to_zero(table: Floats) -> int:
    """Set such cells of a table of minutes or kilometres to 0, and count them."""
    slight = (table < 0) & (table >= _LEAST) & ~np.isclose(table, _NO_ROUTE)
    table[slight] = 0.0
    return int(slight.sum())


def note_on(count: int) -> str:
    return (
        f"{plural(count, 'cell')} below 0 in the table, which OSRM gives between points on one "
        "stretch of road, taken as 0."
    )
