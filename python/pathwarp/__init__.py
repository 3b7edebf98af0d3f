"""Every isolated solution of a polynomial system, and globally optimal placements on a line.

>>> import pathwarp
>>> pathwarp.cover("x^2 - x^4", interval=(-1, 1), vehicles=3).positions.shape
(3,)
>>> pathwarp.solve("x^2 + y^2 = 5; x*y = 2").points.shape
(4, 2)

`cover` and `lloyd` place vehicles, and `CoverageSolver` does so for many densities. `solve` takes one system, and
`solve_each` and `ParametricSolver` a family of them. `pathwarp.cuda` keeps a batch on a GPU.
"""

import importlib
from typing import TYPE_CHECKING

from . import _core
from ._components import Component
from ._cover import CoverageSolver, cover, lloyd
from ._errors import DeviceError, Error, IncompleteWarning, InputError, InputWarning, NonIsolatedWarning
from ._placements import Coverage, CriticalPoint, Descent, LloydOutcome, LloydSurvey, Placements, PlacementStatus
from ._report import PathCounts, Report
from ._roots import Instance, SolutionCounts, Solutions, Sweep
from ._solve import ParametricSolver, solve, solve_each

if TYPE_CHECKING:
    from . import cuda
else:

    def __getattr__(name: str) -> object:
        """Imports `cuda` on first use, which shortens the start of every other program."""
        if name != "cuda":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f"{__name__}.cuda")


__version__ = _core.version
__all__ = [
    "Component",
    "Coverage",
    "CoverageSolver",
    "CriticalPoint",
    "Descent",
    "DeviceError",
    "Error",
    "IncompleteWarning",
    "InputError",
    "InputWarning",
    "Instance",
    "LloydOutcome",
    "LloydSurvey",
    "NonIsolatedWarning",
    "ParametricSolver",
    "PathCounts",
    "PlacementStatus",
    "Placements",
    "Report",
    "SolutionCounts",
    "Solutions",
    "Sweep",
    "cover",
    "cuda",
    "lloyd",
    "solve",
    "solve_each",
]

# Tracebacks and pickles then name the public place, which stays if a private module moves.
for _name in set(__all__) - {"cuda"}:
    globals()[_name].__module__ = __name__
