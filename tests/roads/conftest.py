import os

import pytest

from locroute import InputError
from locroute.roads import connection
from locroute.roads.programs import find_programs
from locroute.roads.source import RoadSource
from tests.cli.conftest import locroute  # noqa: F401
from tests.roads import town
from tests.roads.mocking import mock_server


@pytest.fixture(scope="session")
def programs():
    try:
        return find_programs()
    except InputError as absence:
        stop = pytest.fail if os.environ.get("LOCROUTE_REQUIRE_OSRM") else pytest.skip
        stop(str(absence))


@pytest.fixture(scope="session")
def extract_and_cache(programs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("roads")
    (folder / "town.osm.pbf").write_bytes(town.extract())
    return folder / "town.osm.pbf", folder / "cache"


@pytest.fixture
def extract(extract_and_cache, monkeypatch):
    """The town's file. Its build is shared between tests, and stays out of the user's cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(extract_and_cache[1]))
    return extract_and_cache[0]


@pytest.fixture
def source(extract):
    with RoadSource(extract) as source:
        yield source


@pytest.fixture
def mock(monkeypatch):
    monkeypatch.setattr(connection, "BACKOFF", 0)
    with mock_server() as server:
        yield server
