"""The lessons' page: the list and the sliders, the slide, the text, and the link to all of it."""

import functools
from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from locroute.core import InputError
from locroute.lessons import proof
from locroute.lessons.slides import Lesson, Slide
from locroute.lessons.swapping import Board, Swap
from locroute.lessons.widening import Widening
from locroute.ui import hosting, shell, text
from locroute.ui.lessons import panels
from locroute.ui.lessons.bookmark import Bookmark
from locroute.ui.session import address_bar, state
from locroute.ui.session.document import Points
from locroute.ui.widgets import glossary
from locroute.ui.widgets.syncing import synced


def show() -> None:
    shell.enter()
    panels.add_styles()
    bookmark: Bookmark = st.session_state.setdefault("lessons", Bookmark())
    bookmark.offer(hosting.offered().lessons())
    refusal = _follow_link(bookmark)
    lesson = bookmark.lesson
    with st.sidebar:
        _sidebar(bookmark)
    address_bar.write(bookmark.query())

    _heading(bookmark)
    with st.container(key="lesson"):
        with st.container(key="lesson-point"):
            if refusal:
                text.error(f"The link could not be followed. {refusal}")
            try:
                with st.spinner("Working it out. The first visit also compiles the solver."):
                    if linked := bookmark.shown_pair:  # A visitor's own points are not shared.
                        slide = proof.slide_of_pair(linked.pair)
                    else:
                        slide = _slide(lesson, **bookmark.arguments)
            except InputError as mistake:  # In a lesson of the host's own.
                text.error(mistake)
                return
            st.markdown(slide.point)
        panels.show(slide.picture, bookmark)
    if to_try := lesson.to_try + slide.to_try:
        with st.container(key="lesson-try"):
            st.markdown(f"**Try this.** {to_try}")
    with st.container(key="lesson-text"):
        st.markdown(lesson.text + slide.text)
        st.caption(lesson.source)
        glossary.show()

    if st.sidebar.button("Open on its own page", icon=":material/open_in_new:", width="stretch"):
        wanted = slide.exploration
        if linked:
            points = linked.points
        elif wanted.address:
            points = Points(wanted.address.instance(), wanted.address)
        else:
            assert wanted.instance
            points = Points(wanted.instance)
        state.open_in_explorer(wanted.problem, points, wanted.parameters)


@functools.lru_cache(maxsize=256)
def _slide(lesson: Lesson, /, **values: Any) -> Slide:
    """A class shares its slides."""
    return lesson.slide(**values)


def _follow_link(bookmark: Bookmark) -> InputError | None:
    try:
        if query := address_bar.arriving():
            bookmark.follow(query)
    except InputError as refusal:
        return refusal
    return None


def _numbered(bookmark: Bookmark, slug: str) -> str:
    """The dot is escaped, or Markdown would see a list."""
    return f"{list(bookmark.lessons).index(slug)}\\. {bookmark.lessons[slug].title}"


def _sidebar(bookmark: Bookmark) -> None:
    synced(
        st.radio,
        "Lesson",
        "lesson.slug",
        bookmark.slug,
        bookmark.turn_to,
        options=list(bookmark.lessons),
        format_func=functools.partial(_numbered, bookmark),
        label_visibility="collapsed",
    )
    st.page_link(shell.page("exercises"), label="Exercises", icon=":material/edit_note:")
    values = bookmark.values[bookmark.slug]
    with st.container(key="lesson-sliders"):
        if bookmark.shown_pair:
            st.caption("These two solutions come from the Landscape on the Compare page.")
            st.button("Back to the lesson's examples", on_click=bookmark.drop_pair, width="stretch")
            return
        for slider in bookmark.lesson.in_use(values):
            buttons = functools.partial(st.segmented_control, required=True, width="stretch")
            synced(
                buttons if isinstance(slider.default, str) else st.select_slider,
                slider.label,
                f"lesson.{bookmark.slug}.{slider.name}",
                values[slider.name],
                functools.partial(bookmark.slide_to, slider.name),
                options=list(slider.values),
                format_func=slider.text,
                help=slider.help,
            )


def _heading(bookmark: Bookmark) -> None:
    slugs = list(bookmark.lessons)
    place = slugs.index(bookmark.slug)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(_numbered(bookmark, bookmark.slug), anchor=False)
        # Even if empty, it keeps the later buttons in their place, and so keeps their focus.
        with st.container(horizontal=True, width="content"):
            if board := bookmark.lesson.board:
                _swap_buttons(bookmark, board)
            if widening := bookmark.lesson.widening:
                _disc_buttons(bookmark, widening)
        pair = st.container(horizontal=True, width="content")
        for label, step in (("Previous", -1), ("Next", 1)):
            pair.button(
                label,
                on_click=bookmark.turn_to,
                args=[slugs[(place + step) % len(slugs)]],
                disabled=not 0 <= place + step < len(slugs),
            )


def _disc_buttons(bookmark: Bookmark, widening: Widening) -> None:
    slug = bookmark.slug
    board = bookmark.disc_board

    def change(to: Callable[[Any, Any], Hashable]) -> None:
        if bookmark.slug == slug:  # Else the click came after one that turned the page.
            bookmark.change_discs(to)

    st.button(
        widening.button,
        help=widening.help,
        type="tertiary",
        icon=":material/auto_fix_high:",
        on_click=change,
        args=[widening.press],
        disabled=widening.press(board, bookmark.discs) == bookmark.discs,
    )
    st.button(
        "Undo",
        type="tertiary",
        icon=":material/undo:",
        on_click=bookmark.go_back_to,
        args=[-1],
        disabled=not bookmark.widened[slug],
    )
    st.button(
        "Start again",
        type="tertiary",
        icon=":material/restart_alt:",
        on_click=change,
        args=[lambda board, _: board.start],
        disabled=bookmark.discs == board.start,
    )


def _swap_buttons(bookmark: Bookmark, board: Board) -> None:
    """For those who cannot drag, and to take swaps back."""
    made = len(bookmark.swaps[bookmark.slug])
    with st.popover("Swap", type="tertiary", icon=":material/swap_horiz:"):
        # The fields start empty after each swap, so a second click cannot make another.
        centres = bookmark.position
        others = board.others(centres, bookmark.values[bookmark.slug])
        turn = f"{bookmark.slug}.{made}.{centres}"
        closed = st.selectbox("Close", sorted(centres), None, key=f"lesson.close.{turn}")
        opened = st.selectbox("Open", others, None, key=f"lesson.open.{turn}")
        st.button(
            "Make this swap",
            on_click=bookmark.swap,
            args=[Swap(close=closed or "", open=opened or "")],
            type="primary",
            disabled=not (closed and opened),
        )
    for label, icon, kept in (("Undo", "undo", made - 1), ("Start again", "restart_alt", 0)):
        st.button(
            label,
            type="tertiary",
            icon=f":material/{icon}:",
            on_click=bookmark.go_back_to,
            args=[kept],
            disabled=not made,
        )
