"""The k-median Steiner forest: at most k trees, each with a site, that reach every client.

Clients count whatever their demand. Any other point may serve as a junction. "The paper" is
Lai and Xu, "Improved algorithms for joint optimization of facility locations and network
connections" (2016).
"""

import lazy_loader

# The names in __init__.pyi are imported at their first use, so that a part can load alone.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
