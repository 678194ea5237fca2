"""The machine and the software that a run's figures belong to."""

import importlib.metadata
import platform
import re
import sys
from pathlib import Path

from locroute.core.run.cores import every_core

PACKAGES = (
    *("locroute", "numba", "highspy", "scipy", "streamlit"),
    *("pyvrp", "hygese", "kmedoids", "networkx", "spopt", "pulp", "osrm-bindings"),
)


def description() -> dict[str, object]:
    return {
        "Processor": _processor(),
        "Cores": every_core(),
        "System": platform.platform(),
        "Python": platform.python_version(),
        **{name: _version(name) for name in PACKAGES},
    }


def _processor() -> str:
    """On Linux, `platform` knows only the architecture."""
    details = Path("/proc/cpuinfo")
    if details.is_file() and (model := re.search(r"model name\s*: (.+)", details.read_text())):
        return model[1]
    return platform.processor() or platform.machine()


def _version(package: str) -> str:
    folders = [*sys.path, str(Path(sys.prefix, "osrm"))]  # `make roads` installs into the last.
    found = importlib.metadata.distributions(name=package, path=folders)
    return next((each.version for each in found), "absent")
