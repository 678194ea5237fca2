"""`cached_property` as it is from Python 3.12 on.

In Python 3.11, all objects of a class share one lock for each such property. So one visitor's
large input would keep every other visitor waiting.
"""

import functools
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
