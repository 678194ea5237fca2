"""What the server is told, and whom it asks. Nothing here listens or connects."""

import sys

import pytest
from streamlit import config, net_util
from streamlit.web import bootstrap
from streamlit.web.server.starlette.starlette_websocket import _is_origin_allowed
from typer.testing import CliRunner

from locroute.cli import app
from locroute.core import InputError
from locroute.draw.geo.tiles import Tiles
from locroute.ui import hosting, server


@pytest.fixture
def start(monkeypatch):
    """Runs the command up to where it would listen. Returns the addresses that it asked."""
    asked, interval = [], sys.getswitchinterval()
    monkeypatch.setattr(server, "_prepare", lambda: None)
    monkeypatch.setattr(bootstrap, "run", lambda *_, **__: bootstrap._print_url(False))
    monkeypatch.setattr(net_util, "_make_blocking_http_get", lambda url, **_: asked.append(url))
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: None)
    monkeypatch.setattr(net_util, "get_external_ip", net_util.get_external_ip.__wrapped__)
    for name in ("_config_options", "_main_script_path"):
        monkeypatch.setattr(config, name, getattr(config, name))

    def start(*flags):
        assert CliRunner().invoke(app, ["--no-browser", *flags]).exit_code == 0
        return asked

    yield start
    sys.setswitchinterval(interval)


def admits(name):
    return _is_origin_allowed(f"http://{name}:8501", f"{name}:8501")


def test_by_default_only_this_computer_s_names_are_answered(start):
    start()
    assert admits("localhost") and admits("127.0.0.1") and not admits("elsewhere.example")


def test_a_host_answers_to_any_name_and_looks_nothing_up(start):
    asked = start("--host", "0.0.0.0")
    assert admits("lab.example")
    assert not _is_origin_allowed("http://elsewhere.example", "lab.example:8501")
    assert asked == []


@pytest.mark.parametrize("host", ["127.0.0.1", "0.0.0.0"])
def test_the_names_can_be_listed(start, monkeypatch, host):
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", "lab.example localhost")
    start("--host", host)
    assert admits("lab.example") and admits("localhost") and not admits("elsewhere.example")


def test_a_street_map_is_offered_only_if_the_host_names_one(start):
    template = "http://127.0.0.1:9/{s}/{z}/{x}/{y}{r}.png?key=1"
    start("--tiles", template, "--tiles-credit", "© Our town")
    assert hosting.offered().tiles == Tiles(template, "© Our town")
    start("--tiles", template.replace("{y}", "{-y}"))
    assert "{-y}" in hosting.offered().tiles.template
    start()
    assert hosting.offered().tiles is None


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--tiles", "tiles/{z}/{x}/{y}.png"], "is not an http"),
        (["--tiles", "http://127.0.0.1:port/{z}/{x}/{y}.png"], "is not an http"),
        (["--tiles", "http://127.0.0.1/{z}/1/2.png"], "lacks {x} and {y}"),
        (["--tiles", "http://127.0.0.1/{z}/{x}/{y}?key={apikey}"], "has {apikey}"),
        (["--tiles", "http://me:secret@127.0.0.1/{z}/{x}/{y}"], "holds a log-in"),
        (["--tiles", "http://127.0.0.1/{z}/{x}/{y}", "--tiles-credit", " "], "is empty"),
        (["--tiles-credit", "© Our town"], "Give --tiles too"),
        (["--tiles", "http://127.0.0.1/{z}/{x}/{y}", "generate"], "are for the app"),
    ],
)
def test_a_street_map_that_cannot_work_is_refused_before_the_start(start, flags, words):
    refusal = CliRunner().invoke(app, flags).exception
    assert isinstance(refusal, InputError) and words in str(refusal)
