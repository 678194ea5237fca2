from .api import best as best
from .api import exact as exact
from .api import lp_rounding as lp_rounding
from .api import two_metric_rounding as two_metric_rounding
from .matroids.descriptions import graphic as graphic
from .matroids.descriptions import laminar as laminar
