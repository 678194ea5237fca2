"""What a fresh server loads, and what its first page shows while the solver compiles."""

import subprocess
import sys
import threading

from locroute import solve
from locroute.core.jit.compiling import compiling
from locroute.ui import loading, server
from locroute.ui.jobs import solving
from tests.ui import stand_ins
from tests.ui.visiting import PATIENCE, arrive, run, settle, until

PROBE = """
import sys
import locroute.cli, locroute.cli.hosted_roads, locroute.ui.shell, locroute.ui.visit
from locroute.ui import loading, server
print(*sys.modules)
loading.load(*server.FIRST_PAGE)
print(*sys.modules)
"""


def test_the_server_listens_without_numpy_and_draws_routes_without_the_other_problems():
    ended = subprocess.run([sys.executable, "-c", PROBE], capture_output=True, check=True)
    listening, drawing = (set(line.split()) for line in ended.stdout.decode().splitlines())
    assert "streamlit" in listening and not {"numpy", "numba", "scipy"} & listening
    assert "locroute.vrp.search.moves" in drawing
    assert not {"pandas", "pyarrow", "networkx", "xlsxwriter", "locroute.io.reading"} & drawing
    assert not {f"locroute.{name}" for name in server.THE_REST} & drawing


def test_modules_are_loaded_only_between_the_runs_of_pages(monkeypatch):
    loaded = []
    monkeypatch.setattr(loading, "import_module", loaded.append)
    loader = threading.Thread(target=loading.load, args=["core"])
    with loading.page_run():
        loader.start()
        loader.join(0.05)
        assert not loaded
    loader.join(PATIENCE)
    assert loaded == ["locroute.core"]


def test_the_rest_are_modules():
    loading.load(*server.THE_REST)
    assert {f"locroute.{name}" for name in server.THE_REST} <= set(sys.modules)


def test_the_points_and_then_the_papers_trips_are_drawn_while_compiling(monkeypatch):
    may_begin, may_go_on, reports = threading.Event(), threading.Event(), []

    def slowly(*arguments, progress, **keywords):
        def report(at):
            progress(at)
            if at._tours:
                reports.append(at)
                assert may_go_on.wait(PATIENCE)

        assert may_begin.wait(PATIENCE)
        return solve(*arguments, progress=report, **keywords)

    def titles():
        return {layer["title"] for layer in stand_ins.scene(run(app))["layers"]}

    stand_ins.install(monkeypatch)
    monkeypatch.setattr(solving, "solve", slowly)
    monkeypatch.setattr(solving, "_shared", solving._answers(4))
    with monkeypatch.context() as meanwhile:
        meanwhile.setattr(type(compiling), "running", True)
        app = arrive("routes", data="uniform", k="2", capacity="5", **{"data.n": "20"})
        assert "Trips" not in titles() and "Compiling" in app.get("progress")[0].proto.text
        may_begin.set()
        until(lambda: reports)
        assert "Trips" in titles() and not app.session_state["shown"]
        assert sum(len(tour.stops) for tour in reports[0]._tours) == 18
    may_go_on.set()
    assert settle(app).session_state["shown"]["location-routing"].result.cost <= reports[0].cost
