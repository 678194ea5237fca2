"""The app as its visitors meet it: starting, and serving a class."""

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import Browser, sync_playwright

import locroute
from benchmarks.harness import Absent, benchmark, table, target
from locroute.exports.tables import points_csv
from tests.browser.driving import PATIENCE_MS, Visitor, launch_chromium, new_window, running

VISITORS = 10
MINUTES = float(os.environ.get("LOCROUTE_CLASS_MINUTES", 5))
THINKING_SECONDS = (5, 15)
LARGE_RUN = "/?data=clustered&data.n=10000&k=30&capacity=50&time_limit=600&seed={}"

_BARE_PAGE = """
import plotly.graph_objects as go
import streamlit as st

st.plotly_chart(go.Figure(go.Scatter(y=[n * n % 37 for n in range(100)], mode="markers")))
"""
_BARE_FLAGS = (
    *("--server.address=127.0.0.1", "--server.headless=true", "--server.fileWatcherType=none"),
    *("--browser.gatherUsageStats=false", "--server.port"),
)

# The page notes when each condition first holds, so that the driver's own delays do not count.
_NOTE_TIMES = """(conditions) => {
  const times = conditions.map(() => null);
  setInterval(() => {
    conditions.forEach((holds, place) => (times[place] ??= holds() ? Date.now() : null));
    if (times.every(Boolean)) window.times = times;
  }, 20);
}"""

_CHART_DRAWN = "document.querySelector('.scatterlayer .point')"
_POINTS_DRAWN = "document.querySelector('.lr-player')?.player.map.shown.length"
_VERDICT = "document.querySelector('.lr-verdict')"
_STOPPED = f"{_VERDICT}?.textContent.includes('stopped on request')"
_TRIPS_DRAWN = """document.querySelector('.lr-player')
  ?.player.map.shown.some(({layer}) => layer.title === 'Trips')"""

# The page times itself, from the change until the verdict stands over a map with k open sites.
_STOPWATCH = """(k) => {
  let began;
  addEventListener('keydown', (event) => (began = event.timeStamp), {capture: true, once: true});
  window.answer = null;
  const timer = setInterval(() => {
    const player = document.querySelector('.lr-player:not(.lr-stale)')?.player;
    const open = player?.map.shown.find(({layer}) => layer.title === 'Open sites');
    if (open?.items.length !== k || !document.querySelector('.lr-verdict')) return;
    clearInterval(timer);
    requestAnimationFrame(() => setTimeout(() => {  // Once it is painted.
      window.answer = {seconds: (performance.now() - began) / 1000, ids: player.scene.ids};
    }));
  }, 10);
}"""


def need_chromium() -> None:
    if not shutil.which("chromium"):
        raise Absent("there is no chromium on PATH")


@benchmark
def start() -> None:
    """From the command to the screen, beside a Streamlit page that has only one Plotly chart.

    Three starts have an empty numba cache, and seven a full one. The bare page starts before each.
    Each start has a new browser window with an empty cache. The figures are medians.
    """
    need_chromium()
    bare, cold, warm = [], [], []
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        _start_bare(browser)  # This warms the browser and the disk.
        _start_app(browser)
        for _ in range(3):
            bare.append(_start_bare(browser))
            with tempfile.TemporaryDirectory() as cache:
                cold.append(_start_app(browser, NUMBA_CACHE_DIR=cache))
        for _ in range(7):
            bare.append(_start_bare(browser))
            warm.append(_start_app(browser))
    chart = statistics.median(bare)
    first, later = np.median(cold, axis=0), np.median(warm, axis=0)
    rows = [["Bare page", f"{chart:.1f} s", "", ""]]
    for title, marks in (("Nothing compiled", first), ("Compiled", later)):
        rows.append([title, *(f"{mark:.1f} s" for mark in marks)])
    table(["Start", "Points", "Routes", "Checked answer"], rows)
    ratio = later[2] / chart
    target("a warm start within 1.3 times the bare page", f"{ratio:.2f} times", ratio <= 1.3)
    ratio = first[0] / chart
    target("after installing, points within twice the bare page", f"{ratio:.2f} times", ratio <= 2)
    target("and routes in 15 s", f"{first[1]:.1f} s", first[1] <= 15)


def _start_bare(browser: Browser) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bare.py").write_text(_BARE_PAGE, encoding="utf-8")
        command = [sys.executable, "-m", "streamlit", "run", "bare.py"]
        return _seconds_until(browser, [_CHART_DRAWN], command, _BARE_FLAGS, cwd=folder)[0]


def _start_app(browser: Browser, **settings: str) -> list[float]:
    marks = [_POINTS_DRAWN, _TRIPS_DRAWN, f"{_TRIPS_DRAWN} && {_VERDICT}"]
    return _seconds_until(browser, marks, settings=settings)


def _seconds_until(
    browser: Browser, marks: list[str], *arguments: Any, **options: Any
) -> list[float]:
    """From starting a server until each of these JavaScript conditions holds on its page."""
    conditions = ", ".join(f"() => {mark}" for mark in marks)
    with new_window(browser) as window:
        page = window.new_page()
        page.add_init_script(f"({_NOTE_TIMES})([{conditions}])")
        began = time.time()
        with server(*arguments, **options) as (address, _):
            page.goto(address, wait_until="commit")
            times = page.wait_for_function("window.times", polling=200, timeout=PATIENCE_MS)
            return [at / 1000 - began for at in times.json_value()]


def server(*arguments: Any, settings: Mapping[str, str] | None = None, **options: Any) -> Any:
    environment = {**os.environ, **(settings or {})}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installation has its bytecode.
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return running(*arguments, env=environment, **silent, **options)


def _change_k(visitor: Visitor, k: int) -> None:
    field = visitor.page.get_by_role("spinbutton", name="(k)")
    field.fill(str(k))
    visitor.page.evaluate(_STOPWATCH, k)
    field.press("Enter")


def seconds_to_answer(visitor: Visitor, k: int) -> float:
    _change_k(visitor, k)
    return visitor.page.wait_for_function("window.answer", polling=200).json_value()["seconds"]


def waits(seconds: list[float]) -> list[str]:
    """How many there are, their median, their 95th percentile and the slowest."""
    marks = np.percentile(seconds, [50, 95, 100])
    return [str(len(seconds)), *(f"{mark:.2f} s" for mark in marks)]


@benchmark
def change() -> None:
    """From Enter in the field for k to a first answer on the screen: one visitor, 100 points."""
    need_chromium()
    seconds: dict[str, list[float]] = {"Routes": [], "Forest": []}
    with sync_playwright() as playwright, server() as (address, _):
        visitor = Visitor(launch_chromium(playwright), address)
        visitor.open("/?data=uniform&data.n=100&data.demand=uniform&data.seed=7&k=3&capacity=45")
        for title, taken in seconds.items():
            visitor.go_to(title)
            for k in range(15, 5, -1):
                taken.append(seconds_to_answer(visitor, k))
                visitor.settle()
    rows = ([title, *waits(taken)] for title, taken in seconds.items())
    table(["Page", "Changes", "Median", "95th percentile", "Slowest"], rows)
    usual = max(map(statistics.median, seconds.values()))
    target("a first answer within 0.5 s", f"{usual:.2f} s, the higher median", usual <= 0.5)


class _Student:
    """Uploads points of their own, so that no answer can be shared, and keeps changing k."""

    def __init__(self, browser: Browser, address: str, seat: int) -> None:
        self.visitor, self.random = Visitor(browser, address), random.Random(seat)
        self.prefix = f"seat{seat}-"
        self.title = ("Routes", "Forest")[seat % 2]
        self.k, self.turns = 0, 0
        self.due: float | None = 0.0  # When to make the next change; None while waiting.
        self.seconds: list[float] = []
        self.strangers = 0
        points = locroute.generate("clustered", 100, demand="uniform", seed=seat)
        named = replace(points, ids=tuple(self.prefix + name for name in points.ids))
        self.visitor.open("/data").upload(points_csv(named)).go_to(self.title)

    def act(self, now: float) -> None:
        page = self.visitor.page
        if self.due is None and (answer := page.evaluate("window.answer")):
            self.seconds.append(answer["seconds"])
            self.strangers += not all(name.startswith(self.prefix) for name in answer["ids"])
            self.due = now + self.random.uniform(*THINKING_SECONDS)
        elif self.due is not None and now >= self.due:
            self.turns += 1
            self.k, self.due = 5 + self.turns, None  # Never the same question twice.
            _change_k(self.visitor, self.k)


@benchmark
def classroom() -> None:
    """Ten Chromium visitors on one server for five minutes, all on this machine.

    Nine upload 100 points each and change k every 5 to 15 s, with the default algorithm on the
    routes or the forest page. The tenth routes 10,000 points throughout, and restarts each minute.
    """
    need_chromium()
    with sync_playwright() as playwright, server() as (address, process):
        browser, app = launch_chromium(playwright), psutil.Process(process.pid)
        students = [_Student(browser, address, seat) for seat in range(VISITORS - 1)]
        analyst = Visitor(browser, address)
        memory, stops = [], []
        for student in students:
            student.due = time.monotonic() + student.random.uniform(*THINKING_SECONDS)
        for part in range(5):
            analyst.page.goto(address + LARGE_RUN.format(part), wait_until="commit")
            until = time.monotonic() + MINUTES * 12
            while time.monotonic() < until:
                _take_turns(students)
            memory.append(app.memory_info().rss / 1e6)
            stops.append(_seconds_to_stop(analyst, students))

        time.sleep(5)
        for student in students:
            student.due = student.due and float("inf")
            student.act(0)
        errors = sum(len(s.visitor.errors + s.visitor.leave()) + (s.due is None) for s in students)
        analyst.page.goto(address + LARGE_RUN.format(9))
        time.sleep(5)
        errors += len(analyst.errors + analyst.leave())
        time.sleep(25)  # The server allows 20 s for a lost connection to return.
        busy = app.cpu_percent(2)

    _report(students, memory, stops)
    target("no error, and every change answered", f"{errors} faults", errors == 0)
    target("closing a tab ends its job", f"{busy:.0f}% of a core 25 s later", busy < 10)


def _take_turns(students: list[_Student]) -> None:
    for student in students:
        student.act(time.monotonic())
    time.sleep(0.2)


def _seconds_to_stop(analyst: Visitor, students: list[_Student]) -> float:
    """The students go on meanwhile. Otherwise they would all act at the same moment afterwards."""
    analyst.page.get_by_role("button", name="Stop").click()
    began = time.perf_counter()
    while time.perf_counter() - began < PATIENCE_MS / 1000:
        _take_turns(students)
        if analyst.page.evaluate(_STOPPED):
            return time.perf_counter() - began
    raise TimeoutError("Stop did not end the large run.")


def _report(students: list[_Student], memory: list[float], stops: list[float]) -> None:
    def row(title: str) -> list[str]:
        seconds = [
            wait for student in students if student.title == title for wait in student.seconds
        ]
        return [title, *waits(seconds)]

    table(
        ["Page", "Changes", "Median", "95th percentile", "Slowest"], map(row, ("Routes", "Forest"))
    )
    slowest = max(wait for student in students for wait in student.seconds)
    target("a small solve answers within 3 s", f"the slowest took {slowest:.1f} s", slowest <= 3)
    strangers = sum(student.strangers for student in students)
    target("nobody sees another's data", f"{strangers} such answers", strangers == 0)
    sizes = ", ".join(f"{size:.0f}" for size in memory)
    target("memory levels off", f"{sizes} MB", memory[-1] <= 1.1 * max(memory[:3]))
    stop = statistics.median(stops)
    target("Stop takes about a second", f"{stop:.1f} s, at most {max(stops):.1f} s", stop <= 1.5)
