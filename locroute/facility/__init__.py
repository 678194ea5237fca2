"""Facility location: which sites to open, under capacities, freight rates and service goals.

The cable problems and depot planning build on its `ufl` and `transportation`, which are private.
"""

import lazy_loader

# The names in __init__.pyi are imported at their first use, so that a part can load alone.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
