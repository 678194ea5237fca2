import threading

import numpy as np
import pytest

from locroute import Budget, InputError
from locroute.core.run import budget as module


@pytest.fixture
def now(monkeypatch):
    seconds = [100.0]
    monkeypatch.setattr(module, "clock", lambda: seconds[0])
    return seconds


def test_a_share_ends_early_and_marks_the_whole_run_as_cut(now):
    budget = Budget(10)
    share = budget.portion(0.3)
    now[0] += 4
    assert not budget.expired() and budget.stopped() == "converged"
    assert share.expired()
    assert (budget.remaining, budget.stopped()) == (6, "time-limit")


def test_a_share_that_has_become_needless_ends_without_cutting_the_run(now):
    proved = threading.Event()
    budget = Budget(10)
    share = budget.until(proved.is_set).portion(0.5)
    assert share.remaining == 5
    proved.set()
    assert share.expired()
    assert (budget.remaining, budget.stopped()) == (10, "converged")


def test_cancelling_ends_every_share(now):
    cancel = threading.Event()
    share = Budget(10, cancel).portion()
    cancel.set()
    assert share.expired() and share.stopped() == "cancelled"


def test_progress_keeps_the_best_and_a_quiet_share_adds_no_figures(now):
    heard = []
    budget = Budget(10, progress=heard.append)
    budget.report("Search", cost=9, sites=np.array([1]))
    budget.report("Search", cost=12, bound=4, sites=np.array([2]))
    budget.portion(quiet=True).report("Another problem", cost=1, bound=99)
    last = heard[-1]
    assert (last.phase, last.cost, last.bound) == ("Another problem", 9, 4)
    assert last.sites.tolist() == [1]
    assert [(at.cost, at.bound) for at in budget.history] == [(9, None), (9, 4)]


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "10"])
def test_a_time_limit_is_a_positive_number(limit):
    with pytest.raises(InputError, match="time limit must be a number above 0"):
        Budget(limit)
