from itertools import combinations
from urllib.parse import urlsplit

import numpy as np


def test_a_link_shows_the_same_in_a_new_browser_on_a_fresh_server(new_visitor, second_server):
    sender = new_visitor().open("/forest?data=ring&data.n=40&data.seed=5")
    sender.choose("Algorithm", "Local search").type("(k)", 7).type("(ρ)", 2.5)
    link = urlsplit(sender.page.url)
    receiver = new_visitor(second_server).open(f"{link.path}?{link.query}")
    assert receiver.drawn() == sender.drawn() and receiver.drawn()["Open sites"] == 7
    assert receiver.verdict["Cost"] == sender.verdict["Cost"]
    assert receiver.page.get_by_test_id("stTopNavLink").count() == 8


def test_one_back_leaves_a_short_link(visitor):
    visitor.page.goto(f"{visitor.address}/_stcore/health")
    assert "rho=" in visitor.open("/forest?k=3").page.url
    visitor.page.evaluate("history.back()")
    visitor.page.wait_for_url("**/health")


def test_uploaded_points_outlast_a_reload_and_back_retraces_each_step(visitor):
    page = visitor.open("/data").upload(b"x,y\n0,0\n3,4\n9,9\n1,8").page
    visitor.go_to("Steiner").go_to("Forest").type("(k)", 3)
    page.reload()
    assert visitor.settle().drawn()["Open sites"] == 3
    for address in "**/forest?*k=1*", "**/steiner?*":
        page.go_back()
        page.wait_for_url(address)
        visitor.settle()
        assert not visitor.errors and visitor.player("player.scene.ids") == list("1234")
    page.go_back()
    page.wait_for_url("**/data")


def test_a_drawn_graph_its_step_and_placed_depots_are_a_link(new_visitor):
    sender = new_visitor().open("/forest?data=ring&data.n=5&algorithm=swap&k=2&rho=1")
    page = sender.click("Edit points").page

    def click(*ids):
        page.mouse.click(*np.mean([sender.pixel_of(each) for each in ids], axis=0))

    def links():
        return {
            frozenset(map(str, (link["a"] + 1, link["b"] + 1))): link["length"]
            for link in sender.player("player.hands.linking.links")
        }

    click("1")
    sender.click("Turn all into a graph")
    a, b = next(pair for pair in combinations("12345", 2) if frozenset(pair) not in links())
    click(a)
    sender.press("Link to another point")
    click(b)
    assert len(sender.settle().player("player.hands.linking.links")) == 5
    click(a, b)
    page.keyboard.type("0.5\n")
    sender.settle()
    assert links()[frozenset((a, b))] == 0.5

    sender.click("Look").press("First step").press("Contracted")
    page.wait_for_url("**&step=1&view=contracted")
    receiver = new_visitor().open(page.url.removeprefix(sender.address))
    shown = "[player.frame, player.contracted, player.scene.x]"
    assert receiver.player(shown) == sender.player(shown) and receiver.caption == sender.caption
    assert receiver.verdict["Cost"] == sender.verdict["Cost"] and receiver.drawn()["Network"] == 5

    sender.click("Place depots")
    click("3")
    receiver.open(sender.settle().page.url.removeprefix(sender.address))
    assert receiver.verdict == sender.verdict and "Your cost" in receiver.verdict
