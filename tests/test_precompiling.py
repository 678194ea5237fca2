import os
import subprocess
import sys

import pytest

from locroute import precompiling
from locroute.core.jit import cache_folders
from locroute.core.run.children import ORPHANED
from locroute.precompiling import child as work
from locroute.vrp.search.moves import anneal


@pytest.fixture
def children(monkeypatch, tmp_path):
    """The children that were started. Each runs the code in `children.code` instead of ours."""

    class Children(list):
        code = "import sys; sys.stdin.read()"

    started, popen = Children(), subprocess.Popen

    def start(_, **options):
        started.append(popen([sys.executable, "-S", "-c", started.code], **options))
        return started[-1]

    monkeypatch.delenv("LOCROUTE_PRECOMPILE")
    monkeypatch.setattr(precompiling, "every_core", lambda: 2)
    for module in (precompiling, cache_folders):
        monkeypatch.setattr(module, "cache_folder", lambda source: tmp_path)
    monkeypatch.setattr(subprocess, "Popen", start)
    return started


def test_only_a_first_solve_gets_a_child_and_it_ends_with_the_solve(children, tmp_path):
    with precompiling.routes_on_a_second_core():
        assert [child.poll() for child in children] == [None]
    assert children[0].poll() is not None
    (tmp_path / "anneal.nbi").touch()
    with precompiling.routes_on_a_second_core():
        assert len(children) == 1


def test_the_environment_can_forbid_children(children, monkeypatch):
    monkeypatch.setenv("LOCROUTE_PRECOMPILE", "0")
    with precompiling.routes_on_a_second_core():
        precompiling.everything_while_idle()
    assert not children


def test_the_app_compiles_everything_until_that_has_succeeded_once(children):
    for children.code in ("raise SystemExit(1)", "pass", "pass"):
        precompiling.everything_while_idle()
    assert [child.returncode for child in children] == [1, 0]


def test_the_child_compiles_the_search_that_a_solve_uses():
    work._solve("location-routing", "best")
    used = list(anneal.signatures)
    work._search_and_bound(*work._split())
    assert used and anneal.signatures == used
    assert precompiling._SEARCH.samefile(anneal.py_func.__code__.co_filename)


def test_the_real_child_ends_when_its_parent_lets_go(monkeypatch, tmp_path):
    monkeypatch.delenv("LOCROUTE_PRECOMPILE")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with precompiling._start(precompiling.ROUTES) as child:
        child.stdin.close()
        assert child.wait(120) == ORPHANED


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no niceness")
def test_the_idle_child_has_the_lowest_priority(children):
    with precompiling._start(precompiling.EVERYTHING) as child:
        assert os.getpriority(os.PRIO_PROCESS, child.pid) == 19
