"""The player as a Streamlit component."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from importlib import resources
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit.components import v1, v2

from locroute.draw import player
from locroute.draw.scene.scene import Scene
from locroute.ui import hosting, saving
from locroute.ui.session import address_bar

FILLS_WINDOW = "max(380px, 100vh - 206px)"

_SCRIPT = player.script() + resources.files(__package__).joinpath("mount.js").read_text("utf-8")


class Film:
    """A scene packed for the browser. Keep it to show the scene again at no cost."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene  # Figures are drawn from it.
        self.json = json.dumps(scene.to_dict(), separators=(",", ":"))
        self.token = hashlib.blake2b(self.json.encode(), digest_size=8).hexdigest()


def show(
    scene: Scene | Film,
    key: str,
    *,
    view: str | None = None,
    height: int | str = FILLS_WINDOW,
    compact: bool = False,
    start: int = -1,
    contracted: bool = False,
    stale: bool = False,
    refines: Film | None = None,
    linked: Mapping[str, Any] | None = None,
    hands: Mapping[str, Any] | None = None,
    kept: Mapping[str, Any] | None = None,
    on_action: Callable[[dict[str, Any]], None] | None = None,
    about: Sequence[str] = (),
) -> None:
    """Show a scene at frame `start`, at first on the map or `contracted`.

    The zoom is kept for as long as `view` stays the same.

    `compact` puts the caption and the legend below the map, for maps side by side; `stale` dims an
    answer that is out of date. `hands` sets up hands.js, which reports to `on_action`. So does
    mount.js, on when a first answer may give way to the scene that `refines` it; and keep.js, if
    the page lists the plans that are `kept`. The words `about` the map name a saved figure.
    """
    film = scene if isinstance(scene, Film) else Film(scene)
    size = f"{height}px" if isinstance(height, int) else height
    options = {"height": size, "compact": compact, "start": start, "stale": stale, "hands": hands}
    tiles = hosting.offered().tiles
    options |= {"contracted": contracted, "tiles": tiles and asdict(tiles), "kept": kept}
    options["linked"] = linked
    options["lessons"] = "lessons"  # Beside every page's own address.

    def acted() -> None:
        address_bar.stay()
        for action in _new_actions(key, st.session_state[key].get("action")):
            if on_action:
                on_action(action)

    answered = st.session_state.get(f"{key}.answered")

    # Shadow DOM would break Plotly's styles.
    component = v2.component("player", js=_SCRIPT, isolate_styles=False)
    component(
        key=key,
        data={
            "key": key,
            "scene": film.json,
            "token": film.token,
            "refines": refines and refines.token,
            "view": view or film.token,
            "options": json.dumps(options),  # For a dict, Streamlit would load pandas.
            "stamp": _stamp(key, (film.token, view, options, answered)),
            "answered": answered,
            "plotly": _plotly_address(),
        },
        on_action_change=acted,
    )
    saving.offer_map(key, film.scene, film.token, about)


def _new_actions(key: str, outbox: Mapping[str, Any] | None) -> Iterator[dict[str, Any]]:
    """mount.js sends each action, with its number, until we say that we have had it.

    Streamlit keeps only the last of several triggers that wait, and none of a broken connection.
    """
    if not outbox:
        return
    sender, last = st.session_state.get(f"{key}.answered") or (None, 0)
    last = last if sender == outbox["sender"] else 0
    for action in outbox["actions"]:
        if action["number"] > last:
            st.session_state[f"{key}.answered"] = outbox["sender"], action["number"]
            yield action


def _stamp(key: str, content: object) -> float:
    """When this player was last given something new. Unchanged data is not drawn again."""
    held, stamp = st.session_state.get(f"{key}.stamp", (None, 0.0))
    if held != (now := repr(content)):
        stamp = max(time.time(), stamp + 1e-3)
        st.session_state[f"{key}.stamp"] = now, stamp
    return stamp


def _plotly_address() -> str:
    """Have Streamlit serve the plotly.js of the installed package; inlined, it is 5 MB a change."""
    served = v1.declare_component("plotlyjs", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{served.name}/plotly.min.js"
