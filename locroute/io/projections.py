"""Coordinate reference systems, by their EPSG codes. Only Mercator maps are turned into degrees.

Their metres are too long by 1 / cos(latitude). National grids and UTM are true to scale within
a fraction of a percent, so they serve as a plane as they stand.
"""

import re

import numpy as np

from locroute.core import Floats

_RADIUS = 6_378_137.0
_WEB_MERCATOR = (3857, 3785, 900913, 102100, 102113)
_ECCENTRICITY = {**dict.fromkeys(_WEB_MERCATOR, 0.0), 3395: 0.0818191908426}

# EPSG numbers most systems of degrees from 4000 to 4999, and the others among these.
_NEWER_CODES = {*range(3819, 3825), 3889, 3906, *range(5000, 11_000)}


def code_of(name: object) -> int | None:
    """
    >>> code_of("urn:ogc:def:crs:EPSG::3857"), code_of("urn:ogc:def:crs:OGC:1.3:CRS84")
    (3857, 4326)
    """
    text = str(name or "")[:500]
    if re.search("CRS:?(84|83|27)", text):
        return 4326
    codes = re.findall(r"(?<!\d)[0-9]{4,6}(?!\d)", text)
    return int(codes[-1]) if codes else None


def is_degrees(code: int, largest: float) -> bool:
    """`largest` is the largest of the coordinates, without its sign.

    The newer codes mix both kinds. But a grid's origin lies far outside the land that it covers, so
    its metres are never as small as degrees.

    >>> is_degrees(7843, 151.2), is_degrees(7856, 6_252_000), is_degrees(25832, 10)
    (True, False, False)
    """
    return 4000 <= code < 5000 or (code in _NEWER_CODES and largest <= 360)


def is_mercator(code: int | None) -> bool:
    return code in _ECCENTRICITY


def mercator_to_degrees(xy: Floats, code: int) -> Floats:
    """Rows of (latitude, longitude)."""
    e = _ECCENTRICITY[code]
    stretched = np.clip(xy[:, 1] / _RADIUS, -20, 20)
    lat = np.zeros(len(xy))
    for _ in range(6):  # On the ellipsoid, each round gains two digits.
        lat = np.arctan(np.sinh(stretched + e * np.arctanh(e * np.sin(lat))))
    return np.degrees(np.column_stack([lat, xy[:, 0] / _RADIUS]))
