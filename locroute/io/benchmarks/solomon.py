"""Solomon's files for routing with time windows, and those of Gehring and Homberger."""

import re
from dataclasses import replace

from locroute.core import InputError, Instance
from locroute.core.limits import check_size
from locroute.core.text import plural
from locroute.io.benchmarks.lines import fields, lines
from locroute.io.options import Options

# The two numbers stand below their names, or each beside its own.
_FLEET = re.compile(
    r"VEHICLES?\s+NUMBER(?:\s+CAPACITY)?[\s:]+([0-9]{1,9})\s+(?:CAPACITY[\s:]+)?([0-9]{1,15}\.?[0-9]*)",
    re.IGNORECASE,
)
_HEADER = re.compile(r"CUST(OMER)?([^\S\n]|[._])*NO\b.*", re.IGNORECASE)
_HEAD = 2_000


def is_solomon(text: str) -> bool:
    return bool(_FLEET.search(text[:_HEAD]) and _HEADER.search(text[:_HEAD]))


def read_solomon(text: str, options: Options) -> Instance:
    """A name, the fleet, then lines `id x y demand ready due service`. The first is the depot."""
    fleet, header = _FLEET.search(text[:_HEAD]), _HEADER.search(text[:_HEAD])
    if not (fleet and header):
        raise InputError("The lines VEHICLE, NUMBER CAPACITY and CUST NO. are missing.")
    check_size(max(1, len(re.findall(r"(?m)^[ \t]*\d", text[header.end() :]))))
    above = text.count("\n", 0, header.end()) + 1
    rows = [line for line in lines(text) if line.number > above]
    check_size(len(rows))
    values = fields(rows, *range(1, 7))  # A short line has its numbers in the wrong columns.
    ids = [str(line.whole(0)) for line in rows]
    instance = Instance.from_points(
        values[:, :2],
        values[:, 2],
        ids=ids,
        roles=["site"] + ["both"] * (len(rows) - 1),
        service_time=values[:, 5],
        distance=options.distance or "euclidean",
        rounding=options.rounding or "none",
    )
    note = (
        "Read as a Solomon file. Not modelled: time windows and the limit of "
        f"{plural(int(fleet[1]), 'vehicle')}. So costs cannot be compared with published values."
    )
    return replace(
        instance,
        title=" ".join(text[: fleet.start()].split()),
        defaults={"k": 1, "open": ids[:1], "capacity": float(fleet[2])},
        notes=(note,),
        unread_limits=("time windows", f"the limit of {plural(int(fleet[1]), 'vehicle')}"),
    )
