from .api import best as best
from .api import bicriteria as bicriteria
from .api import double_tree as double_tree
from .api import exact as exact
from .api import tree_dp as tree_dp
from .api import tree_split as tree_split
