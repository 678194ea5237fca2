"""The exercises' page: a task from the student's seed, its mark, and the link to hand in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from locroute.core import InputError
from locroute.core.checks import one_of
from locroute.lessons import LESSONS
from locroute.lessons.exercises import EXERCISES, MAX_SEED_LETTERS, gap, plain_seed, task_for
from locroute.lessons.exercises.handed_in import Attempt
from locroute.lessons.exercises.swaps import NONE
from locroute.lessons.exercises.tasks import Answer, Mark, Picking, Task
from locroute.ui import player, shell, text
from locroute.ui.lessons import panels
from locroute.ui.session import address_bar
from locroute.ui.widgets.syncing import synced

_HEIGHT = "max(340px, 100vh - 330px)"


@dataclass
class _Desk:
    """The task in hand, and each answer given to any task so far, for Undo."""

    exercise: str = next(iter(EXERCISES))
    seed: str = ""
    answers: dict[tuple[str, str], list[Answer]] = field(default_factory=dict)
    actions: int = 0

    @property
    def key(self) -> tuple[str, str]:
        return self.exercise, plain_seed(self.seed)

    @property
    def history(self) -> list[Answer]:
        return self.answers.setdefault(self.key, [()])

    @property
    def answer(self) -> Answer:
        return self.history[-1]

    def give(self, answer: Answer) -> None:
        address_bar.stay()
        if answer != self.answer:
            self.history.append(answer)

    def act(self, key: tuple[str, str], action: Mapping[str, Any]) -> None:
        """An action may arrive after another task has been chosen."""
        self.actions += 1
        if key == self.key:
            self.give(task_for(*key).after(self.answer, action))

    def undo(self) -> None:
        address_bar.stay()
        del self.history[max(1, len(self.history) - 1) :]


def show() -> None:
    shell.enter()
    panels.add_styles()
    desk: _Desk = st.session_state.setdefault("exercises", _Desk())
    refusal = _follow_link(desk)
    with st.sidebar:
        _sidebar(desk)
    query = Attempt(desk.exercise, desk.seed, desk.answer).query()
    address_bar.write(query)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(EXERCISES[desk.exercise].title, anchor=False)
        if desk.key[1]:
            _ways_back(desk)
    with st.container():
        if refusal:
            text.error(f"The link could not be followed. {refusal}")
    if not desk.key[1]:
        st.info("Type your name or your student number as the **seed**, to get a task of your own.")
        _seed_field(desk)  # Not in the sidebar, which a phone hides.
        return
    _task(desk, task_for(*desk.key))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("To hand in your answer, copy this link:", width="content")
        link = f"{st.context.url or '/exercises'}?{urlencode(query, doseq=True)}"
        st.code(link, None, wrap_lines=True)


def _ways_back(desk: _Desk) -> None:
    look: dict[str, Any] = {"type": "tertiary"}
    is_untouched = len(desk.history) == 1
    st.button("Undo", icon=":material/undo:", on_click=desk.undo, disabled=is_untouched, **look)
    st.button(
        "Start again",
        icon=":material/restart_alt:",
        on_click=desk.give,
        args=[()],
        disabled=not desk.answer,
        **look,
    )


def _follow_link(desk: _Desk) -> InputError | None:
    if not (query := address_bar.arriving()):
        return None
    try:
        exercise, seed, answer = Attempt.of(query)
        desk.exercise = one_of("exercise", exercise or desk.exercise, EXERCISES)
        if plain_seed(seed):
            task = task_for(desk.exercise, seed)
            desk.seed = seed
            task.mark(answer)
            desk.give(answer)
    except InputError as refusal:
        return refusal
    return None


def _seed_field(desk: _Desk) -> None:
    def take_seed(seed: str) -> None:
        desk.seed = plain_seed(seed)[:MAX_SEED_LETTERS]

    synced(
        st.text_input,
        "Seed",
        "exercise.seed",
        desk.seed,
        take_seed,
        max_chars=MAX_SEED_LETTERS,
        placeholder="Your name or number",
        help="The same seed always gives the same task.",
        width=320,
    )


def _sidebar(desk: _Desk) -> None:
    if desk.key[1]:
        _seed_field(desk)
    synced(
        st.radio,
        "Exercise",
        "exercise.name",
        desk.exercise,
        lambda name: setattr(desk, "exercise", name),
        options=list(EXERCISES),
        format_func=lambda name: EXERCISES[name].title,
    )
    slug = EXERCISES[desk.exercise].lesson
    if desk.key[1]:
        slug = task_for(*desk.key).lesson or slug
    label = f"Lesson: {LESSONS[slug].title}"
    st.page_link(
        shell.page("lessons"), label=label, icon=":material/school:", query_params={"lesson": slug}
    )


def _task(desk: _Desk, task: Task) -> None:
    key = desk.key
    answer = desk.answer
    with st.container(key="lesson"):
        with st.container(key="lesson-point"):
            st.markdown(task.question)
        picture, numbers = st.columns([3, 2])
        with picture:
            scene = task.scene(answer)
            scene.facts["actions"] = desk.actions  # A drag that changes nothing is drawn back too.
            player.show(
                scene,
                f"exercise.{desk.exercise}",
                view=" ".join(key),
                height=_HEIGHT,
                compact=True,
                hands=task.hands(answer),
                on_action=lambda action: desk.act(key, action),
            )
        with numbers, st.container(key="exercise-numbers"):
            panels.show_table(task.table(answer))
            if isinstance(task, Picking):
                _picks(desk, task)
            elif isinstance(task, gap.BadLocalOptimum):
                _typed_position(desk, task)
        _say(task.mark(answer))


def _picks(desk: _Desk, task: Picking) -> None:
    """Buttons, for a keyboard, and for what is no point."""
    with st.container(horizontal=True, gap="xxsmall"):
        for choice in task.choices:
            st.button(
                "No swap helps" if choice == NONE else choice,
                key=f"exercise.pick.{choice}",
                type="primary" if choice in desk.answer else "secondary",
                on_click=desk.act,
                args=[desk.key, {"id": choice}],
            )


def _typed_position(desk: _Desk, task: gap.BadLocalOptimum) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Point", list(gap.LOOSE), key="exercise.point")
        place = dict(zip("xy", task.places(desk.answer)[name], strict=True))
        key = desk.key

        def move(axis: str, value: int) -> None:
            desk.act(key, {"id": name, **place, axis: value})

        for axis, value in place.items():
            synced(
                st.number_input,
                axis,
                f"exercise.{name}.{axis}",
                value,
                partial(move, axis),
                min_value=0,
                max_value=gap.SIDE,
            )


def _say(mark: Mark) -> None:
    if mark.is_right:
        st.success(f"**Right.** {mark.why}", icon=":material/check_circle:")
    elif mark.is_right is None:
        st.info(mark.why)
    else:
        st.warning(f"**Not yet.** {mark.why}", icon=":material/cancel:")
