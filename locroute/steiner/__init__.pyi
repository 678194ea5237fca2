from .api import all_clients as all_clients
from .api import best as best
from .api import carnes_shmoys as carnes_shmoys
from .api import exact as exact
from .api import greedy as greedy
from .api import rdst as rdst
from .api import tree_dp as tree_dp
