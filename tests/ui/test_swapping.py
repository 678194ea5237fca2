"""A student's swaps in the lessons: the buttons and the link."""

import pytest

from tests.ui.visiting import arrive, button, link, press, run


def test_swaps_are_made_by_name_undone_and_dropped_by_a_slider():
    app = arrive("lessons", lesson="swap", swap=["A-E", "E-D"])
    app.selectbox[0].set_value("B")
    app.selectbox[1].set_value("A")
    assert link(press(run(app), "Make this swap"))["swap"] == ["A-E", "E-D", "B-A"]
    assert button(app, "Make this swap").disabled  # So a double click makes one swap.
    assert link(press(app, "Undo"))["swap"] == ["A-E", "E-D"]
    app.select_slider[0].set_value(4)
    assert link(run(app)) == {"lesson": ["swap"], "k": ["4"]}


@pytest.mark.parametrize("word", ["D-E", "A-B", "A-Z", "A", "A-E-F"])
def test_an_impossible_swap_in_a_link_is_explained(word):
    app = arrive("lessons", lesson="swap", swap=word)
    assert "A swap names a centre (A, B, C)" in app.error[0].value
    assert "swap" not in link(app)


def test_a_bad_swap_leaves_the_good_ones_before_it():
    app = arrive("lessons", lesson="swap", swap=["A-E", "E-D", "Z-Z"])
    assert app.error and link(app)["swap"] == ["A-E", "E-D"]


def test_a_number_may_be_spelt_in_any_way():
    app = arrive("lessons", lesson="swap", k="4.0")
    assert not app.error and link(app)["k"] == ["4"]
