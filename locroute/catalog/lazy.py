"""Functions named by a string, so that reading the catalog loads no solver."""

import pkgutil
import threading
from collections.abc import Callable
from typing import Any

from locroute.core.caching import cached_property

# Families import the same modules, and two threads that did so at once could block each other.
_importing = threading.Lock()


class Lazy:
    """Stands for the function "module:name" inside the package, and imports it at its first use.

    >>> Lazy("core.text:plural")(2, "trip")
    '2 trips'
    """

    def __init__(self, name: str) -> None:
        self.name = name

    @cached_property
    def __wrapped__(self) -> Callable[..., Any]:
        """`inspect.signature` looks here."""
        with _importing:
            return pkgutil.resolve_name(f"locroute.{self.name}")

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.__wrapped__(*arguments, **keywords)
