"""Leader-follower networks that rewire themselves: a graph in, arrays out.

    run = lento.run(graph, leaders=[1], input=0.1, selection="lag", duration=100)
    run.states, run.kept_graph(), run.plot()

For an edge u → v, v listens to u. `help(lento.run)` tells what a network can be, and lists the keywords.
"""

from . import _core
from .analysis import eigenvector, fsn, least_lag, read, suggest_leaders
from .controller import Command, Controller, PathTime, nearest_places
from .errors import InputError, Note, RunError
from .own_code import Me, Source
from .results import Run, load
from .running import run
from .simulation import Simulation
from .sweeping import sweep

__version__: str = _core.version
__all__ = [
    "Command",
    "Controller",
    "InputError",
    "Me",
    "Note",
    "PathTime",
    "Run",
    "RunError",
    "Simulation",
    "Source",
    "eigenvector",
    "fsn",
    "least_lag",
    "load",
    "nearest_places",
    "read",
    "run",
    "suggest_leaders",
    "sweep",
]
