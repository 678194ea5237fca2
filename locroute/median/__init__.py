"""The k-median forest: k centres S that minimise Σ q(u)·d(u, S) + ρ·MST(V/S)."""

import lazy_loader

# The names in __init__.pyi are imported at their first use, so that a part can load alone.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
