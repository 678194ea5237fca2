"""A run's scene with its last chapter, and which module draws which kind of certificate."""

from importlib import import_module

from locroute.catalog import problem_named
from locroute.checking.bounds import SHORTFALL
from locroute.checking.bounds.question import Question
from locroute.checking.bounds.reading import Numbers
from locroute.core import Instance, Result
from locroute.core.text import number
from locroute.draw.proofs.common import DrawProof
from locroute.draw.runs.answer import draw_answer
from locroute.draw.runs.dispatch import run_scene
from locroute.draw.scene.scene import Scene
from locroute.report.objective import measure_of, unit_of
from locroute.report.verdict import has_proof_chapter, proves_optimal, quality, readable_bound

_UNCERTIFIED = "A lower bound is a value that no answer can beat."


def scene_with_proof(instance: Instance, result: Result) -> Scene:
    """The run, its answer, and the proof of its bound."""
    scene = run_scene(instance, result)
    if not has_proof_chapter(result):
        return scene
    scene.answer = len(scene.frames) - 1
    certified = 0.0
    if certificate := result.certificate:
        question = Question(scene.instance, result.parameters)
        draw = _proofs_of(result.problem)[result.problem, certificate["kind"]]
        draw(scene, question, Numbers(scene.instance, certificate))
        certified = result._checked.bound if result._checked else certificate["value"]
    else:
        scene.chapter(measure_of(result).proof_title, _UNCERTIFIED)
    _conclude(scene, result, certified)
    return scene


def _proofs_of(problem: str) -> dict[tuple[str, str], DrawProof]:
    """Each family has a module with its `PROOFS`, which is loaded at its first use."""
    family = problem_named(problem).family
    module = "routes" if family in ("routing", "planning") else family
    return import_module(f"{__package__}.{module}").PROOFS


def _conclude(scene: Scene, result: Result, certified: float) -> None:
    """The answer again, beside its bound."""
    bound = result.lower_bound or 0.0
    claimant = "The file" if result._reopened else "The solver"
    measure = measure_of(result)
    unit = "" if measure.is_cost else unit_of(scene.instance, result)
    value = number(result.cost) + unit
    verb, beats = ("costs", "costs less") if measure.is_cost else ("has", "does better")
    outcome = f"This one {verb} {value}: {quality(result)}."
    rest = f"{claimant} gives the lower bound {readable_bound(bound)}{unit}"
    if result.gap == 0:
        rest = f"{claimant} says that no answer {beats} than this one"
        outcome = f"It {verb} {value}."
    if result.gap == 0 and proves_optimal(certified, result):
        caption = f"So no answer {beats} than this one, which is optimal at {value}."
    elif result.gap != 0 and certified >= bound * (1 - SHORTFALL):
        within = "" if result.strict else " within the limits"
        below = measure.below.format(readable_bound(bound) + unit)
        caption = f"So no answer{within} {below}. {outcome}"
    elif certified:
        caption = (
            f"That proves {readable_bound(certified)}{unit}. {rest}, but has no numbers from which "
            f"the rest can be checked. {outcome}"
        )
    else:
        caption = (
            f"{rest}, but has no certificate: the numbers from which that could be checked and "
            f"drawn. {outcome}"
        )
    scene.frame(caption)
    scene.clear_the_map()
    draw_answer(scene, result)
