from .entries import REQUIRED as REQUIRED
from .entries import Algorithm as Algorithm
from .entries import Parameter as Parameter
from .entries import Problem as Problem
from .parameters import PARAMETERS as PARAMETERS
from .problems import PROBLEMS as PROBLEMS
from .problems import problem_named as problem_named
from .running import solve as solve
