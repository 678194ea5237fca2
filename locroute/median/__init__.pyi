from .api import best as best
from .api import exact as exact
from .api import k_tree as k_tree
from .api import swap as swap
