"""The Data page: where the points come from, a map of them, and their table."""

import functools
from typing import Any

import streamlit as st

from locroute.core import InputError, Instance
from locroute.core.limits import MAX_POINTS
from locroute.core.text import number, plural
from locroute.draw.runs.answer import sites_scene
from locroute.draw.scene.colours import INK, LEAVE
from locroute.draw.scene.layers import Layer
from locroute.instances.addresses import Address
from locroute.instances.patterns import DEMANDS, LAYOUTS
from locroute.instances.samples import SAMPLES
from locroute.io import odd_rows
from locroute.io.options import Options
from locroute.io.remedies import Remedy, remedies_of
from locroute.ui import player, shell, text
from locroute.ui.data import editor, files, held, ways_on
from locroute.ui.player import Film
from locroute.ui.session import state
from locroute.ui.session.document import Points
from locroute.ui.widgets import controls

_FORMATS = """
A CSV, Excel, JSON or KML file with **x, y** or **lat, lon**, and perhaps **name** and **demand**.
Or a scenario that you have saved.
"""
_MORE_FORMATS = """
| For | Give |
|---|---|
| Towns with no positions | `city`, or a key into a second table of locations |
| Clients and sites | `id`, `role`, `opening_cost`, `site_capacity`, `unit_cost`, `group` |
| A delivery day | `service_time`, `window_start`, `window_end`, `demand2`, `vehicle_types`, \
and a table of the fleet |
| Today's plan | `current_site`, and perhaps `current_trip` and `current_order` |
| What is decided already | `fixed_site`, `site_status` |
| Your own distances | A matrix, a client-by-site table, a list of links or a benchmark file |
"""

_ODD = Layer("marks", "Rows that look wrong", LEAVE, 13, hollow=True, z=4)
_ALSO_SITES = Layer("marks", "Clients that are candidate sites too", INK, 7, "square", hollow=True)


def show() -> None:
    shell.enter()
    files.reopen_scenario()
    heading = st.container(horizontal=True, vertical_alignment="center")
    heading.title("Data", anchor=False)
    shell.introduce("Bring your own points, or make some up. Every other page then works on them.")
    sources, preview = st.columns([2, 3], gap="medium")
    with sources:
        from_file = _sources()
    chosen = state.document().chosen
    points = chosen or _sample(next(iter(SAMPLES)))
    with heading.container(horizontal=True, vertical_alignment="center", width="content"):
        with st.empty():
            controls.undo_button()
        ways_on.show(points)
    with preview:
        _preview(points, chosen is not None, from_file)
    if from_file:
        files.first_rows()
    editor.show(points)


def _sources() -> bool:
    """Returns whether a tab for files is open."""
    upload, paste, sample, generate = st.tabs(
        ["Upload", "Paste", "Sample", "Generate"], key="data.source", on_change="rerun"
    )
    with upload:
        files.uploader()
        if not held.held():
            st.markdown(_FORMATS)
            st.expander("What else a file may hold").markdown(_MORE_FORMATS)
    with paste:
        files.paste_box()
    with sample:
        for name, title in SAMPLES.items():
            st.button(title, on_click=_choose, args=[Address(name)], width="stretch")
    with generate:
        _generator()
    _odd_rows()
    if from_file := bool(upload.open or paste.open):
        files.show()
    return from_file


def _odd(instance: Instance) -> odd_rows.Checked:
    """What the notes on odd rows are about, in the points as they are now."""
    if not any(note.startswith(odd_rows.ODD_NOTES) for note in instance.notes):
        return odd_rows.Checked(instance, odd=[])
    known, found = st.session_state.get("data.odd", (None, None))
    if known is not instance:
        found = odd_rows.found_again(instance, Options())
        st.session_state["data.odd"] = instance, found
    return found


def _odd_rows() -> None:
    """Leaving rows out or merging them is an edit, so it needs no file and loses no other edit."""
    if not (points := state.document().chosen):
        return

    def take(remedy: Remedy) -> None:
        if now := state.document().chosen:
            mended = odd_rows.found_again(now.instance, Options().changed(remedy.changes))
            state.edit(now, mended.instance)

    for start in odd_rows.ODD_NOTES:
        told = [note for note in points.instance.notes if note.startswith(start)]
        found = [note for note in _odd(points.instance).instance.notes if note.startswith(start)]
        if told and found:
            files.offer(told[0], remedies_of(found[0]), take, start)


@functools.cache
def _sample(name: str) -> Points:
    return Points(Address(name).instance(), Address(name), lineage=f"sample: {name}")


def _choose(address: Address) -> None:
    state.choose(Points(address.instance(), address))


def _generator() -> None:
    def count(
        place: Any, label: str, key: str, least: int, most: int, value: int, hint: str
    ) -> int:
        return place.number_input(
            label, least, most, value, help=hint, key=f"data.{key}", persist_state="session"
        )

    def pick(place: Any, label: str, key: str, choices: list[str], first: str) -> str:
        kept: dict[str, Any] = {"key": f"data.{key}", "persist_state": "session"}
        return place.selectbox(label, choices, choices.index(first), filter_mode=None, **kept)

    with st.form("data.generate", border=False):
        left, right = st.columns(2)
        layout = pick(left, "Layout", "layout", list(LAYOUTS), "clustered")
        options: dict[str, Any] = {
            "demand": pick(right, "Demands", "demand", list(DEMANDS), "uniform"),
            "n": count(left, "Points (n)", "n", 1, MAX_POINTS, 100, "Of all roles together."),
            "seed": count(right, "Seed", "seed", 0, 2**32 - 1, 0, "Each seed gives other points."),
        }
        extras = {
            "sites": (left, "Candidate sites", MAX_POINTS, "With 0, every point is a site too."),
            "junctions": (right, "Junctions", MAX_POINTS, "Points that a tree may pass through."),
            "opening_cost": (left, "Opening cost", 10**9, "Each site's varies by half around it."),
            "groups": (right, "Groups", 26, "Strips from west to east, for quotas."),
        }
        for key, (place, label, most, hint) in extras.items():
            if value := count(place, label, key, 0, most, 0, hint):
                options[key] = value
        if st.form_submit_button("Generate points", type="primary", width="stretch"):
            try:
                _choose(Address.of(layout, **options))
            except InputError as refusal:
                text.error(refusal)


def _preview(points: Points, chosen: bool, from_file: bool) -> None:
    instance = points.instance
    title = text.as_text(instance.title or "Your points")
    st.markdown(f"{'In use' if chosen else 'A sample'}: **{title}**. {_facts(instance)}")
    file = held.held()
    drawn, film = st.session_state.get("data.film", (None, None))
    if drawn is not instance:
        scene = sites_scene(instance)
        if not instance.is_site[instance.clients].all():
            scene.marks(_ALSO_SITES, instance.clients[instance.is_site[instance.clients]])
        if strays := _odd(instance).odd:
            scene.marks(_ODD, instance.index(strays))
        film = Film(scene)
        st.session_state["data.film"] = instance, film
    player.show(
        film, "map.data", view=points.view, height="max(320px, 100vh - 330px)", compact=True
    )
    beside = file.offers if file and from_file else ()
    notes = [note for note in instance.notes if not note.startswith(odd_rows.ODD_NOTES)]
    text.notes([note for note in notes if note not in beside])


def _facts(instance: Instance) -> str:
    facts = [plural(len(instance), "point")]
    if not (instance.is_client & instance.is_site).all():
        facts += [plural(len(instance.clients), "client"), plural(len(instance.sites), "site")]
    facts.append(f"total demand {number(instance.demand.sum())}")
    if instance.windows:
        facts.append("time windows")
    if instance.fleet:
        facts.append(f"{plural(len({row.type for row in instance.fleet}), 'type')} of vehicle")
    if instance.roads:
        facts.append("distances in driving minutes")
    elif instance.unit:
        facts.append(f"distances in {instance.unit}")
    elif instance.drawn_only:
        facts.append("your own distances")
    if instance.positions is None:
        facts.append("drawn from their distances")
    return f"{', '.join(facts)}."
