from .api import best as best
from .api import exact as exact
from .api import greedy as greedy
