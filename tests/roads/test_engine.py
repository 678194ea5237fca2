"""Building an extract once, and leaving no engine behind."""

import os
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from locroute import InputError, read
from locroute.roads import building
from locroute.roads import programs as finding
from locroute.roads.source import RoadSource
from locroute.roads.times import on_roads
from tests.roads import town
from tests.ui.visiting import until

ONE_STREET = """<?xml version="1.0"?><osm version="0.6">
<node id="1" lat="47" lon="9"/><node id="2" lat="47" lon="9.03"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="{}"/></way></osm>"""


@pytest.fixture
def street(tmp_path, monkeypatch):
    """An extract that has never been built."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    path = tmp_path / "a street.xml"
    path.write_text(ONE_STREET.format("residential"))
    return path


def build(extract, programs):
    """The network, and whether it had to be built."""
    phases = []
    network = building.built(extract, programs, lambda phase, _: phases.append(phase))
    return network, any(phase.startswith(building.BUILDING) for phase in phases)


def cached():
    return sorted(building.cache_folder().iterdir())


def engines(parent=None):
    family = (parent or psutil.Process()).children(recursive=True)
    return [process for process in family if process.name() == "osrm-routed"]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_an_extract_is_built_once_for_its_content(street, programs):
    network, built = build(street, programs)
    assert built and build(Path(shutil.copy(street, f"{street}2")), programs) == (network, False)
    Path(f"{network}.hsgr").write_bytes(b"")
    assert build(street, programs) == (network, True)
    street.write_text(ONE_STREET.format("primary"))
    assert build(street, programs)[1] and len(cached()) == 2


def test_two_builds_at_once_leave_one_that_works(street, programs):
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(lambda _: build(street, programs)[0], range(2))
    assert first == second and cached() == [first.parent]
    with RoadSource(street) as source:
        instance = on_roads(read(b"lat,lon\n47,9\n47,9.03"), source)
    assert instance.roads.kilometres[0, 1] == pytest.approx(2.28, abs=0.01)


def test_an_interrupted_build_leaves_nothing(street, programs):
    def interrupt(phase, share):
        if "2 of 2" in phase and share:
            raise KeyboardInterrupt

    street.write_bytes(town.extract())
    with pytest.raises(KeyboardInterrupt):
        building.built(street, programs, interrupt)
    assert cached() == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"lat,lon\n47,9", "is no OpenStreetMap extract"),
        (town.extract()[:3000], "could not be built: osrm-extract says .*EOF"),
        (ONE_STREET.format("footway").encode(), "could not be built: .*no edges"),
    ],
    ids=["a table", "half a download", "no roads"],
)
def test_a_bad_extract_is_told(street, programs, content, message):
    street.write_bytes(content)
    with pytest.raises(InputError, match=message), RoadSource(street) as source:
        source.client()
    assert not [*street.parent.glob("cache/**/map*")]


def test_a_cache_that_cannot_be_written_is_told(street, programs, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(street))
    with pytest.raises(InputError, match="XDG_CACHE_HOME names another place"):
        build(street, programs)


def test_the_programs_are_found_on_path_or_asked_for(street, programs, monkeypatch, tmp_path):
    monkeypatch.setattr(finding.importlib.util, "find_spec", lambda _: None)
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"pip install .*(\[roads\]|osrm-bindings)"):
        RoadSource(street)
    monkeypatch.setenv("PATH", str(programs.folder))
    assert finding.find_programs().profile == programs.profile


def test_the_engine_listens_on_loopback_returns_if_it_dies_and_stops_on_an_error(extract):
    with pytest.raises(ZeroDivisionError), RoadSource(extract) as source:
        source.client()
        (first,) = engines()
        assert {held.laddr.ip for held in first.net_connections()} == {"127.0.0.1"}
        first.kill()
        until(lambda: not source._engine.alive)
        source.client().check()
        (second,) = engines()
        raise ZeroDivisionError
    assert has_ended(second) and engines() == []
    with pytest.raises(InputError, match="has been stopped"):
        source.client()


def test_the_engine_ends_with_a_process_that_is_killed(extract):
    """Under SIGKILL no code of ours runs, so this covers every other sudden end too."""
    script = (
        "import sys; from locroute.roads.source import RoadSource\n"
        "with RoadSource(sys.argv[1]) as source: source.client(); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, extract], **pipes) as parent:
        parent.stdout.readline()
        (engine,) = engines(psutil.Process(parent.pid))
        parent.kill()
    until(lambda: has_ended(engine))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a process to its parent")
def test_the_engine_ends_even_with_its_tether(source):
    source.client()
    (engine,) = engines()
    os.kill(engine.ppid(), signal.SIGKILL)
    until(lambda: has_ended(engine))


def test_a_program_that_is_let_go_takes_its_scratch_folder_along(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    waits = [sys.executable, "-S", "-c", "import time; print(1, flush=True); time.sleep(600)"]
    with finding.Running("python", ["", str(scratch), *waits], dict(os.environ)) as program:
        assert next(program.lines()) == "1"
    assert not scratch.exists()


def test_a_folder_may_have_osm_in_its_name(street, programs, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(street.parent / "j.osmond"))
    network, built = build(street, programs)
    assert built and "j.osmond" in network.parts and Path(f"{network}.hsgr").stat().st_size
