"""Many visitors at once. All but one speak Streamlit's protocol and draw nothing."""

import asyncio
import json
import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.app import THINKING_SECONDS, need_chromium, seconds_to_answer, server, waits
from benchmarks.harness import FULL, benchmark, table, target
from tests.browser.driving import Visitor, launch_chromium

VISITORS = int(os.environ.get("LOCROUTE_CROWD_VISITORS", 30))
MINUTES = float(os.environ.get("LOCROUTE_CROWD_MINUTES", 10 if FULL else 2))
QUERY = "data=uniform&data.n=100&data.demand=uniform&data.seed={}&k=3&capacity=45"
_PATIENCE = 60.0
_MEMORY_SAMPLES = 10


class _Habits:
    """When a visitor changes k, and to what. No value returns while its answer may be cached."""

    def __init__(self, seat: int) -> None:
        self.query, self._random = QUERY.format(1000 + seat), random.Random(seat)
        self._ks = self._random.sample(range(4, 21), 17)

    def thinking(self) -> float:
        return self._random.uniform(*THINKING_SECONDS)

    def next_k(self) -> int:
        self._ks.append(k := self._ks.pop(0))
        return k


class _Tab:
    """Asks what an idle browser would: each poll, and the refined answer once it is ready."""

    def __init__(self, socket: ClientConnection, query: str) -> None:
        self.socket, self.query = socket, query
        self.k = 3
        self.answered = asyncio.Event()
        self.refined = self.faults = 0
        self._page = self._field = self._map = ""
        self._polls: dict[str, asyncio.Task[None]] = {}
        self._seen: set[str] = set()  # In this run of the page.

    async def rerun(self, fragment: str = "", refine: bool = False) -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self.query, self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment)
        if self._field:
            state.widget_states.widgets.add(id=self._field, int_value=self.k)
        if refine:
            event = {"event": "action", "value": {"action": "refine"}}
            trigger = _make_trigger_id(self._map, "events")
            state.widget_states.widgets.add(id=trigger, json_trigger_value=json.dumps([event]))
        await self.socket.send(message.SerializeToString())

    async def seconds_to_answer(self, k: int) -> float:
        """Until the run has ended that sent a verdict and a fresh map with k depots."""
        began, self.k = time.perf_counter(), k
        self.answered.clear()
        self._stop_polling()
        await self.rerun()
        await asyncio.wait_for(self.answered.wait(), _PATIENCE)
        return time.perf_counter() - began

    async def listen(self) -> None:
        try:
            async for data in self.socket:
                await self._receive(ForwardMsg.FromString(data))
        finally:
            self._stop_polling()

    async def _receive(self, message: Any) -> None:
        match message.WhichOneof("type"):
            case "new_session" if not message.metadata.run.fragment_ids:
                self._seen.clear()
                self._stop_polling()
            case "navigation":
                self._page = message.navigation.page_script_hash
            case "page_info_changed":
                self.query = message.page_info_changed.query_string
            case "auto_rerun" if message.auto_rerun.fragment_id not in self._polls:
                poll = self._poll(message.auto_rerun.fragment_id, message.auto_rerun.interval)
                self._polls[message.auto_rerun.fragment_id] = asyncio.create_task(poll)
            case "delta":
                self._note(message.delta.new_element)
            case "script_finished" if {"verdict", f"map {self.k}"} <= self._seen:
                self.answered.set()
                if "ready" in self._seen:
                    self._seen.clear()
                    self.refined += 1
                    await self.rerun(refine=True)

    def _note(self, element: Any) -> None:
        match element.WhichOneof("type"):
            case "number_input" if element.number_input.id.endswith(".k"):
                self._field = element.number_input.id
            case "html" if 'class="lr-verdict"' in element.html.body:
                self._seen.add("verdict")
            case "html" if 'lr-ready"' in element.html.body:
                self._seen.add("ready")
            case "bidi_component" if element.bidi_component.component_name == "player":
                self._map, data = element.bidi_component.id, json.loads(element.bidi_component.json)
                settings = json.loads(data["scene"])["facts"].get("settings", {})
                if not json.loads(data["options"])["stale"]:
                    self._seen |= {f"map {k}" for name, k in settings.items() if "(k)" in name}
            case "exception" | "alert":
                self.faults += 1

    async def _poll(self, fragment: str, interval: float) -> None:
        while True:
            await asyncio.sleep(interval)
            await self.rerun(fragment)

    def _stop_polling(self) -> None:
        while self._polls:
            self._polls.popitem()[1].cancel()


async def _visit(address: str, seat: int, until: float) -> tuple[list[float], _Tab]:
    habits, seconds = _Habits(seat), []
    await asyncio.sleep(seat / VISITORS * THINKING_SECONDS[1])  # They come in one by one.
    stream = f"{address.replace('http', 'ws')}/_stcore/stream"
    async with connect(
        stream, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None
    ) as socket:
        tab = _Tab(socket, habits.query)
        listening = asyncio.create_task(tab.listen())
        await tab.seconds_to_answer(tab.k)
        while time.monotonic() + (pause := habits.thinking()) < until:
            await asyncio.sleep(pause)
            seconds.append(await tab.seconds_to_answer(habits.next_k()))
        await asyncio.sleep(until - time.monotonic())
    await listening
    return seconds, tab


async def _memory(process: psutil.Process) -> list[float]:
    sizes = []
    for _ in range(_MEMORY_SAMPLES):
        await asyncio.sleep(60 * MINUTES / _MEMORY_SAMPLES)
        sizes.append(process.memory_info().rss / 1e6)
    return sizes


async def _crowd(address: str, process: psutil.Process, until: float) -> list[Any]:
    visits = (_visit(address, seat, until) for seat in range(1, VISITORS))
    return await asyncio.gather(_memory(process), *visits)


@benchmark
def first_answers() -> None:
    """30 visitors on Routes for two minutes (FULL=1: ten), each changing k every 5 to 15 s.

    Each has 100 points of their own, so that no answer is shared. One uses Chromium; the others use
    the WebSocket, where a change is timed until its verdict and its map have arrived.
    LOCROUTE_CROWD_VISITORS and LOCROUTE_CROWD_MINUTES set the numbers.
    """
    need_chromium()
    with (
        sync_playwright() as playwright,
        server() as (address, child),
        ThreadPoolExecutor() as pool,
    ):
        habits, process = _Habits(0), psutil.Process(child.pid)
        visitor = Visitor(launch_chromium(playwright), address).open(f"/?{habits.query}")
        until, on_screen = time.monotonic() + 60 * MINUTES, []
        process.cpu_percent()
        crowd = pool.submit(asyncio.run, _crowd(address, process, until))
        while time.monotonic() + (pause := habits.thinking()) < until:
            visitor.page.wait_for_timeout(1000 * pause)
            on_screen.append(seconds_to_answer(visitor, habits.next_k()))
        memory, *visits = crowd.result()
        busy, faults = process.cpu_percent(), len(visitor.errors + visitor.leave())

    sent = [wait for seconds, _ in visits for wait in seconds]
    header = ["Visitors", "Changes", "Median", "95th percentile", "Slowest"]
    table(header, [["WebSocket", *waits(sent)], ["Chromium", *waits(on_screen)]])
    refined = sum(tab.refined for _, tab in visits)
    print(f"\n{refined} of {len(sent) + len(visits)} first answers were refined in time.")
    print(f"The server used {busy:.0f}% of a core.")
    slow = np.percentile(sent + on_screen, 95)
    target("a first answer within 2 s, at the 95th percentile", f"{slow:.2f} s", slow <= 2)
    sizes, half = ", ".join(f"{size:.0f}" for size in memory), len(memory) // 2
    target("memory levels off", f"{sizes} MB", max(memory[half:]) <= 1.1 * max(memory[:half]))
    faults += sum(tab.faults for _, tab in visits)
    target("no error", f"{faults} faults", faults == 0)
