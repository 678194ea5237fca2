"""A run is drawn by `scene_of` in the module named after its family, loaded at its first use."""

import math
from importlib import import_module

import numpy as np

from locroute.catalog import problem_named
from locroute.core import Instance, Result
from locroute.core.what_if import under
from locroute.draw.runs.answer import answer_scene
from locroute.draw.runs.centres import Centres
from locroute.draw.runs.contraction import draw_contraction
from locroute.draw.runs.plan import describe
from locroute.draw.runs.swaps import Objective
from locroute.draw.scene import layers
from locroute.draw.scene.scene import Scene


def run_scene(instance: Instance, result: Result) -> Scene:
    """The run step by step, ending on the answer. A result read from a file has only that."""
    instance = under(instance, result.parameters)
    family = problem_named(result.problem).family
    # These families' own scenes say more of an answer, such as who is beyond L.
    drawn = result.trace or (family in ("matroid", "facility") and not result._is_users)
    if not drawn:
        scene = answer_scene(instance, result)
    else:
        module = "own" if result._is_users else family
        scene = import_module(f"{__package__}.{module}").scene_of(instance, result)
        describe(scene, result)
    _explain_answer(scene, result)
    return scene


def _explain_answer(scene: Scene, result: Result) -> None:
    """However the answer was found, it can be contracted, and its swaps priced."""
    sites = scene.instance.index(result.open)
    if scene.frames[-1].priced or result.violations:
        return
    if result.problem == "median-forest":
        view = Centres(scene, Objective.median_forest(result.parameters.get("rho") or 0.0))
        # A file may hold any forest, and the ledger is that of the shortest.
        if math.isclose(view.cost(state := view.at(sites)), result.cost, rel_tol=1e-6):
            view.explain(state)
    elif result.edges is not None:
        draw_contraction(scene, sites, scene.items(layers.FOREST)[:, :2].astype(np.int64))
    elif result.trips is not None:
        scene.contract(sites)
