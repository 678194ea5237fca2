"""The app, started with a plugin."""


def test_stop_keeps_the_last_answer_and_a_caption_stays_text(new_visitor, second_server):
    visitor = new_visitor(second_server)
    visitor.page.goto(f"{second_server}/forest?algorithm=stalls&time_limit=600")
    visitor.page.get_by_text("Never done, step 2").wait_for()
    visitor.click("Stop and keep best")
    assert visitor.verdict["Guarantee"] == "none"
    assert visitor.page.get_by_text("stalls() was stopped at line 7 of mine.py").count() == 1
    assert visitor.press("First step").caption == "<b>Nothing</b> yet"
    assert visitor.choose("Algorithm", "Local search").verdict["Guarantee"] != "none"
