"""Using the app as a person does. The tests and the class benchmark share this."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

from playwright.sync_api import expect

from tests.browser.signals import SETTLED, WATCH

# Generous, because the first solve on a machine compiles. Nothing here measures speed.
PATIENCE_MS = 180_000
expect.set_options(timeout=60_000)

_QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]


def launch_chromium(playwright, *more_flags, program="chromium"):
    flags = ["--no-first-run", *(f"--disable-{name}" for name in _QUIET), *more_flags]
    return playwright.chromium.launch(executable_path=shutil.which(program), args=flags)


def new_window(browser, size=(1366, 768), theme="light", **options):
    viewport = {"width": size[0], "height": size[1]}
    return browser.new_context(viewport=viewport, color_scheme=theme, **options)


@contextmanager
def running(
    command=(sys.executable, "-m", "locroute"), flags=("--no-browser", "--port"), **options
):
    """Start the app on a free port, which follows the `flags`. Yields its address and process."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    arguments = [*command, *flags, str(port)]
    process = subprocess.Popen(arguments, **options)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        while process.poll() is None:
            with suppress(OSError), direct.open(f"{address}/_stcore/health", timeout=5):
                break
            time.sleep(0.03)
        assert process.poll() is None, "the server ended before it answered"
        yield address, process
    finally:
        process.kill()
        process.wait()


@contextmanager
def served(*arguments, **options):
    with running(*arguments, **options) as (address, _):
        yield address


class Visitor:
    """A browser window of its own. `page` is Playwright's, for whatever is not covered here."""

    def __init__(self, browser, address, window=None, **options):
        """Given a `window`, the visitor takes a tab of it. The rest is as for `new_window`."""
        self.address, self.faults, self._borrowed = address, [], window
        self.page = (window or new_window(browser, **options)).new_page()
        self.page.add_init_script(WATCH)
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_stranger)

    def _note_stranger(self, request):
        if not request.url.startswith((self.address, "data:", "blob:", "file:")):
            self.faults.append(f"a request to {request.url}")

    def leave(self):
        """Close the window or the tab. Returns what went wrong during the visit."""
        if not self.page.is_closed():
            self.faults += self.page.get_by_test_id("stException").all_inner_texts()
        (self.page if self._borrowed else self.page.context).close()
        return self.faults

    def open(self, path="/"):
        self.page.goto(self.address + path)
        return self.settle()

    def settle(self):
        self.page.wait_for_function(SETTLED, timeout=PATIENCE_MS)
        return self

    def go_to(self, title):
        self.page.get_by_test_id("stTopNavLink").get_by_text(title, exact=True).click()
        return self.settle()

    def type(self, label, value):
        field = self.page.get_by_role("spinbutton", name=label)
        field.fill(str(value))
        field.press("Enter")
        return self.settle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option).first.click()
        return self.settle()

    def click(self, text):
        self.page.get_by_text(text, exact=True).filter(visible=True).first.click()
        return self.settle()

    def upload(self, content, name="points.csv", which=0):
        """On the Data page. The box is replaced once the file has been read."""
        box = self.page.locator("input[type=file]").nth(which).element_handle()
        box.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
        self.page.wait_for_function("box => !box.isConnected", arg=box)
        return self.settle()

    def press(self, label):
        """Press one of the player's buttons, which need no server."""
        self.page.get_by_role("button", name=label, exact=True).first.click()
        return self

    def player(self, expression, which=0):
        """Evaluate JavaScript in which `player` is a Player of the page."""
        node = self.page.locator(".lr-player").nth(which)
        return node.evaluate(f"({{player}}) => {expression}")

    def drawn(self, which=0):
        """The number of items that the map shows, by the title of their layer."""
        counts = {}
        shown = self.player("player.map.shown.map((s) => [s.layer.title, s.items.length])", which)
        for title, count in shown:
            counts[title] = counts.get(title, 0) + count
        return counts

    def pixel_of(self, point_id):
        """Where on the page the first map draws a point."""
        return self.player(
            f"""{{
              const point = player.scene.ids.indexOf({point_id!r});
              const box = player.map.canvas.getBoundingClientRect();
              return [box.left + player.map.view.x[point], box.top + player.map.view.y[point]];
            }}"""
        )

    @property
    def caption(self):
        return self.page.locator(".lr-caption").first.inner_text()

    @property
    def verdict(self):
        """Each figure above the map, by its name."""
        names = self.page.locator(".lr-verdict dt").all_inner_texts()
        values = self.page.locator(".lr-verdict b").all_inner_texts()
        return dict(zip(names, values, strict=True))

    @property
    def errors(self):
        alerts = self.page.get_by_test_id("stAlertContentError")
        return alerts.get_by_test_id("stMarkdownContainer").all_inner_texts()
