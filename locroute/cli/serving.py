"""`locroute` alone: open the app."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from locroute.cli import plugins
from locroute.cli.options import ROAD_SOURCES
from locroute.core import InputError
from locroute.draw.geo.tiles import OPENSTREETMAP, Tiles
from locroute.instances.samples import APP_FOLDER
from locroute.precompiling import routes_on_a_second_core

if TYPE_CHECKING:
    from locroute.lessons.slides import Lesson


def serve(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free from 8501.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the app in a browser.")] = True,
    host: Annotated[
        str, typer.Option(help="The address to listen on; 0.0.0.0 lets a class connect.")
    ] = "127.0.0.1",
    tiles: Annotated[
        str | None,
        typer.Option(
            metavar="TEMPLATE",
            help="Offer a street map from a tile server: https://HOST/{z}/{x}/{y}.png.",
        ),
    ] = None,
    tiles_credit: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help=f"The tiles' attribution. Default: {OPENSTREETMAP}."),
    ] = None,
    roads: Annotated[
        str | None, typer.Option(metavar="SOURCE", help=f"Offer driving times from {ROAD_SOURCES}.")
    ] = None,
    plugin: plugins.Files = None,
    lessons: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Add the Markdown lessons in this folder.")
    ] = None,
) -> None:
    """Decide where depots go and how customers are reached. With no command, open the app."""
    if context.invoked_subcommand:
        if (tiles, tiles_credit, roads) != (None, None, None):
            raise InputError(
                f"--tiles, --tiles-credit and --roads before {context.invoked_subcommand!r} are "
                "for the app. Leave out the command, or give its own flags after it."
            )
        if lessons:
            raise InputError(f"--lessons is for the app. Leave out {context.invoked_subcommand!r}.")
        if plugin:
            raise InputError(f"Give --plugin after {context.invoked_subcommand!r}, not before it.")
        return
    street_map = _street_map(tiles, tiles_credit)
    flags = {
        "server.address": host,
        "server.allowedHosts": _names_of(host),
        "server.port": port,
        "server.headless": None if browser else True,
    }
    given = {name: value for name, value in flags.items() if value is not None}
    # Each visitor's run gets one core. NumPy's and SciPy's idle threads would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with routes_on_a_second_core():  # For the first page.
        plugins.load(plugin)
        from locroute.cli.hosted_roads import hosted_roads
        from locroute.ui import hosting
        from locroute.ui.server import run

        offered = own_lessons(lessons) if lessons else tuple
        with hosted_roads(roads) as ready:
            hosting.offer(hosting.Offer(street_map, ready, offered))
            run(APP_FOLDER / "app.py", given)


def own_lessons(folder: Path) -> Callable[[], list["Lesson"]]:
    """Their mistakes are told here once, and on their pages for as long as they stand."""
    from locroute.cli.output import console, printable
    from locroute.lessons.own.folder import lessons_in

    if not (found := lessons_in(folder)):
        raise InputError(f"{folder} is no folder with lessons. They are files that end in .md.")
    for mistake in filter(None, (each.mistake for each in found)):
        console(errors=True).print(printable(mistake), soft_wrap=True)
    return lambda: [each.lesson for each in lessons_in(folder)]


def _street_map(template: str | None, credit: str | None) -> Tiles | None:
    if template is not None:
        return Tiles(template, OPENSTREETMAP if credit is None else credit)
    if credit is not None:
        raise InputError("--tiles-credit is the attribution of a street map. Give --tiles too.")
    return None


def _names_of(host: str) -> str | None:
    """What browsers may call the server, if not just this computer's names, as in config.toml."""
    if host in ("127.0.0.1", "localhost", "::1") or "STREAMLIT_SERVER_ALLOWED_HOSTS" in os.environ:
        return None
    return "*"  # A class may know this machine by any name.
