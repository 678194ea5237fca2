"""A recipe for an instance that is short enough for a link."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from locroute.core import InputError, Instance
from locroute.core.checks import one_of
from locroute.instances.constructions import CONSTRUCTIONS
from locroute.instances.generators import generate
from locroute.instances.patterns import LAYOUTS
from locroute.instances.samples import SAMPLES, sample_path

Option = int | float | str


@dataclass(frozen=True)
class Address:
    """The name of a layout, a sample or a construction, with the options that it takes.

    >>> Address.of("ring", n=20, seed=3).query()
    {'data': 'ring', 'data.n': '20', 'data.seed': '3'}
    """

    name: str
    options: tuple[tuple[str, Option], ...] = ()

    @classmethod
    def of(cls, name: str, /, **options: Option) -> "Address":
        return cls(name, tuple(sorted(options.items())))

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> "Address":
        options = {key[5:]: _parse(text) for key, text in query.items() if key.startswith("data.")}
        return cls.of(query["data"], **options)

    def query(self) -> dict[str, str]:
        return {"data": self.name} | {f"data.{key}": str(value) for key, value in self.options}

    def instance(self) -> Instance:
        recipes: dict[str, Callable[..., Instance]] = {
            **{layout: functools.partial(generate, layout) for layout in LAYOUTS},
            **{sample: functools.partial(_sample, sample) for sample in SAMPLES},
            **CONSTRUCTIONS,
        }
        recipe = recipes[one_of("instance", self.name, recipes)]
        for option, _ in self.options:
            if option not in inspect.signature(recipe).parameters:
                raise InputError(f"The instance {self.name!r} has no option {option!r}.")
        return recipe(**dict(self.options))


def example(name: str, **options: Option) -> Instance:
    """A sample or one of the papers' constructions, by the name that the app's links use.

    Parameters
    ----------
    name
        What follows `data=` in a link, such as "a-dozen-stores" or "towns-denmark". The error for
        an unknown name lists them all.
    **options
        What a link gives as `data.OPTION=`. A layout takes the keywords of `generate`.

    Returns
    -------
    Instance

    Examples
    --------
    >>> example("a-dozen-stores").names[:2]
    ('Harbour', 'Old Town')
    >>> len(example("ring", n=20))
    20
    """
    return Address.of(name, **options).instance()


@functools.cache
def _sample(name: str) -> Instance:
    from locroute.io import read

    fleet = sample_path(f"{name}-fleet")
    instance = read(sample_path(name), fleet=fleet if fleet.exists() else None)
    return replace(instance, title=SAMPLES[name], notes=())


def _parse(text: str) -> Option:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text
