"""Reading large files, and refusing those that are too large."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

import locroute
from benchmarks.harness import benchmark, setting, table, target, with_peak_memory
from locroute.core.limits import MAX_FILE_BYTES, MAX_POINTS
from locroute.io.scenarios import scenario_json


def _towns(n: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "id": [f"{row:07}" for row in range(n)],
            "name": [f"Süd {row % 997}" for row in range(n)],
            "lat": random.uniform(45, 55, n).round(6),
            "lon": random.uniform(0, 15, n).round(6),
            "demand": random.integers(1, 50_000, n),
        }
    )


def _german(towns: pd.DataFrame, path: Path) -> None:
    grouped = towns.assign(demand=[f"{value:,}".replace(",", ".") for value in towns["demand"]])
    grouped.to_csv(path, sep=";", decimal=",", encoding="cp1252", index=False)


def _geojson(towns: pd.DataFrame, path: Path) -> None:
    features = [
        {"geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]}}
        | {"type": "Feature", "properties": row}
        for row in towns.to_dict("records")
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def _kml(towns: pd.DataFrame, path: Path) -> None:
    placemarks = (
        f"<Placemark><name>{town.name}</name>"
        f"<Point><coordinates>{town.lon},{town.lat},0</coordinates></Point></Placemark>\n"
        for town in towns.itertuples()
    )
    path.write_text(f"<kml><Document>{''.join(placemarks)}</Document></kml>", "utf-8")


_WRITERS: dict[str, Callable[[pd.DataFrame, Path], object]] = {
    "CSV": lambda towns, path: towns.to_csv(path, index=False),
    "CSV, German and cp1252": _german,
    "TSV, UTF-16": lambda towns, path: towns.to_csv(path, sep="\t", encoding="utf-16", index=False),
    "GeoJSON": _geojson,
    "KML, names only": _kml,
    "Scenario": lambda towns, path: path.write_bytes(
        scenario_json(locroute.read(towns.to_csv(index=False).encode()))
    ),
    # With names as well, 200,000 rows of a workbook unpack to more than the limit.
    "XLSX, no names": lambda towns, path: towns.drop(columns="name").to_excel(path, index=False),
}


def _seconds(path: Path) -> float:
    began = time.process_time()
    with suppress(locroute.InputError):
        locroute.read(path)
    return time.process_time() - began


@benchmark
def reading() -> None:
    """Towns with id, name, lat, lon and demand; CPU time of `locroute.read`."""
    tries = setting("Tries, of which the median counts", 1, full=3)
    sizes, seconds = (MAX_POINTS // 10, MAX_POINTS), {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "towns.xlsx"  # The name matters to pandas only.
        for form, write in _WRITERS.items():
            for n in sizes:
                write(_towns(n), path)
                assert len(locroute.read(path)) == n
                seconds[form, n] = statistics.median(_seconds(path) for _ in range(tries))
    table(
        ["Format", *(f"{n:,} rows" for n in sizes)],
        ([form, *(f"{seconds[form, n]:.2f} s" for n in sizes)] for form in _WRITERS),
    )
    slowest = max(_WRITERS, key=lambda form: seconds[form, MAX_POINTS])
    worst = seconds[slowest, MAX_POINTS]
    target("200,000 rows in 2 s", f"{worst:.2f} s at worst ({slowest})", worst <= 2)


@benchmark
def refusing() -> None:
    """Files past a limit; CPU time, and peak memory beyond that of reading one point."""
    labels = [f"p{point}" for point in range(6000)]
    contents = {
        "One point": b"x,y\n1,2\n",
        "A file of 60 MB": b"1,2\n" * 15_000_000,
        "12 million rows in 50 MB": b"x,y\n" + b"1,2\n" * (MAX_FILE_BYTES // 4 - 1),
        "A matrix 6,000 wide": "\n".join(
            [",".join(["", *labels]), *(label + ",1" * 6000 for label in labels[:4000])]
        ).encode(),
    }
    with tempfile.TemporaryDirectory() as folder:
        path, measured = Path(folder) / "large.csv", {}
        for name, content in contents.items():
            path.write_bytes(content)
            measured[name] = with_peak_memory(_seconds, path)
    _, base = measured.pop("One point")
    rows = [(name, took, max(0, peak - base)) for name, (took, peak) in measured.items()]
    table(["File", "Time", "Memory"], ((n, f"{t:.2f} s", f"{m:.0f} MB") for n, t, m in rows))
    took, peak = max(row[1] for row in rows), max(row[2] for row in rows)
    target(
        "refusal is quick and small (2 s, 200 MB)",
        f"{took:.2f} s and {peak:.0f} MB at worst",
        took <= 2 and peak <= 200,
    )
