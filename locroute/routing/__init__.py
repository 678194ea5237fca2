"""Location-routing: k depots, and the shortest trips from them that carry at most Q each."""

import lazy_loader

# The names in __init__.pyi are imported at their first use, so that a part can load alone.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
