"""Sites and cable networks, after Ravi and Sinha, "Integrated logistics".

`cable-location`: `merge`, `best_location`, `exact_location`.
`cable-median`: `bicriteria`, `forest_merge`, `best_median`, `exact_median`.
`multi-cable`: `layered`, `best_multi`, `exact_multi`.
"""

import lazy_loader

# The names in __init__.pyi are imported at their first use, so that a part can load alone.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
