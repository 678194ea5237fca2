"""The servers and the one Chromium that the browser tests share; each test is a new visitor."""

import os
import shutil
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import Visitor, launch_chromium, new_window, served

# The shell is Chromium without its tabs and toolbars, and needs half the time for a page.
PROGRAMS = ("chromium-headless-shell", "chromium")

# With no graphics card, Streamlit's spinners and fades take a quarter of the browser's time.
STILL = """{
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important;
    animation-iteration-count: 1 !important;
    transition-duration: 0s !important;
  }`);
  document.adoptedStyleSheets.push(sheet);
}"""

PLUGIN = """\
import locroute

@locroute.algorithm("median-forest", title="Never done")
def stalls(instance, k):
    yield {"open": [], "caption": "<b>Nothing</b> yet"}
    yield {"open": instance.ids[:k]}
    while True: pass
"""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """With several workers, the browser tests all go to one, which starts the one server."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.xdist_group("browser"))


@pytest.fixture(scope="session")
def browser():
    program = next(filter(shutil.which, PROGRAMS), None)
    if not program:
        stop = pytest.fail if os.environ.get("LOCROUTE_REQUIRE_BROWSER") else pytest.skip
        stop("there is no chromium on PATH")
    with sync_playwright() as playwright:
        yield launch_chromium(playwright, "--process-per-site", program=program)


@pytest.fixture(scope="session")
def server(browser):
    with served((sys.executable, "-m", "tests.browser.hurried")) as address:
        yield address


@pytest.fixture(scope="session")
def second_server(browser, tmp_path_factory):
    """It has met none of the first one's visitors, and it has PLUGIN."""
    plugin = tmp_path_factory.mktemp("plugin") / "mine.py"
    plugin.write_text(PLUGIN)
    with served((sys.executable, "-m", "locroute", "--plugin", plugin)) as address:
        yield address


@pytest.fixture(scope="session")
def warm_windows(browser, server):
    """Compiling the page's scripts is half of a first visit. An open tab keeps them compiled."""
    windows = [new_window(browser), new_window(browser)]
    for window in windows:
        window.new_page().goto(f"{server}/_stcore/health")
    return windows


@pytest.fixture
def new_visitor(browser, server, warm_windows):
    """Makes visitors. None of them may meet a script error, a traceback or another host."""
    visitors = []
    unused = list(warm_windows)
    for window in unused:
        window.clear_cookies()  # The app knows a visitor by its cookie alone.
        window.set_offline(False)

    def arrive(address=server, **options):
        window = unused.pop() if unused and address == server and not options else None
        visitors.append(Visitor(browser, address, window=window, **options))
        visitors[-1].page.add_init_script(STILL)
        return visitors[-1]

    yield arrive
    faults = [fault for visitor in visitors for fault in visitor.leave()]
    assert not faults


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()
