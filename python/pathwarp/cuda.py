"""Batches whose input and output stay on a GPU, in DLPack tensors and on the caller's stream.

`enqueue` launches the kernels and returns. `rescue` waits for them, solves the instances in doubt on the host, and
writes them back. A stream is one of PyTorch or CuPy, an object with `__cuda_stream__`, or a handle. By default it is
the current stream of a PyTorch or CuPy input, and otherwise CUDA's legacy default stream.
"""

from __future__ import annotations

import enum
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core
from ._batches import Launch, Launcher, Layout, set_up
from ._jobs import Runner
from ._numbers import vector
from ._options import FamilyOptions, HostOptions
from ._placements import PlacementStatus
from ._problem import make_family
from ._solve import parameter_names
from ._systems import Equations, Names, read_system
from ._tensors import SupportsDLPack, Tensor

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

__all__ = [
    "BatchCoverage",
    "BatchSolver",
    "CoverageBatch",
    "PathStatus",
    "PlacementStatus",
    "Rescued",
    "SolveBatch",
    "Tensor",
]

_WORKSPACE_BYTES = 256 << 20


class PathStatus(enum.IntEnum):
    """What a root's slot holds.

    `CONVERGED` is a regular root that differs from the instance's others, and with `certify` it is `CERTIFIED`.
    `DOUBTFUL` is left to `rescue`, which may give `SINGULAR` for a multiple root, or `NO_ROOT` for a spare slot.
    """

    CONVERGED = 0
    DOUBTFUL = 1
    SINGULAR = 2
    NO_ROOT = 3
    CERTIFIED = 4


class Rescued(NamedTuple):
    """So many `instances` were in doubt, and so many of them are still `unresolved`."""

    instances: int
    unresolved: int


@dataclass(frozen=True, eq=False)
class SolveBatch:
    """The tensors of `out`, or else new ones.

    Attributes:
        points: complex128, by instance, root and unknown. It is NaN where there is no root.
        statuses: A PathStatus in int32, by instance and root.
    """

    points: Any
    statuses: Any
    _launch: Launch = field(repr=False)


@dataclass(frozen=True, eq=False)
class CoverageBatch:
    """The tensors of `out`, or else new ones.

    Attributes:
        positions: float64, by density and vehicle.
        costs, statuses: A float64, and a PlacementStatus in int32, for each density.
    """

    positions: Any
    costs: Any
    statuses: Any
    _launch: Launch = field(repr=False)


class BatchSolver:
    """Solves a square family for parameter values that are on the device.

    Args:
        system, parameters, variables, typical: As for pathwarp.ParametricSolver.
        device: The number of the GPU; the current one by default.
        certify: Prove each root on the device.
        compile: Compile a kernel for this system, which needs the extra pathwarp[cuda]. Otherwise a slower one runs.
        workspace_bytes: The most memory to take for paths in flight.
        **options: The host solves the generic instance, and rescues, with these.
    """

    def __init__(
        self,
        system: Equations,
        parameters: Names,
        *,
        variables: Names | None = None,
        typical: ArrayLike = (),
        device: int | None = None,
        certify: bool = False,
        compile: bool = True,
        workspace_bytes: int = _WORKSPACE_BYTES,
        **options: Unpack[FamilyOptions],
    ) -> None:
        how, magnitudes = set_up(device, workspace_bytes, compile, certify), vector(typical, "typical").tolist()
        runner = Runner(options, FamilyOptions, "BatchSolver", backend="cpu")
        self._system = read = read_system(system, variables, parameter_names(parameters), runner)
        self._solver = runner.run(lambda: _core.BatchSolver(read, runner.control, *how, magnitudes))
        values = Layout("values", (len(self.parameters),), "complex128")
        points = Layout("points", (self.roots, len(self.variables)), "complex128")
        self._launcher = Launcher(
            self._solver, runner, how[0], values, (points, Layout("statuses", (self.roots,), "int32"))
        )

    @property
    def variables(self) -> list[str]:
        """The unknowns, in the order of a root's coordinates."""
        return self._system.unknowns()

    @property
    def parameters(self) -> list[str]:
        """The parameters, in the order of the columns of values."""
        return self._system.parameters()

    @property
    def roots(self) -> int:
        """The regular roots of a generic instance. Each instance has as many slots."""
        return self._solver.roots()

    @property
    def regular_only(self) -> bool:
        """Whether a generic instance has, or may have, singular roots or curves, for which there are no slots."""
        return self._solver.regular_only()

    def enqueue(
        self, values: SupportsDLPack, *, out: Sequence[SupportsDLPack] | None = None, stream: object = None
    ) -> SolveBatch:
        """Launches the kernels for a contiguous tensor with a row for each instance.

        `out` is the tuple (points, statuses). With it and complex128 values, nothing is allocated, copied or waited
        for. Values of float64 are first widened on the device.
        """
        (points, statuses), launch = self._launcher.enqueue(values, out, stream)
        return SolveBatch(points, statuses, launch)

    def rescue(self, batch: SolveBatch) -> Rescued:
        """Waits for the batch, and settles its DOUBTFUL instances in place. It warns of any that stay so."""
        return Rescued(*self._launcher.rescue(batch._launch))

    def __repr__(self) -> str:
        return f"BatchSolver(variables={self.variables}, parameters={self.parameters}, roots={self.roots})"


class BatchCoverage:
    """Places vehicles for polynomial densities whose coefficients are on the device.

    The arguments are those of pathwarp.CoverageSolver and of BatchSolver.
    """

    def __init__(
        self,
        *,
        degree: int,
        interval: Iterable[float],
        vehicles: int,
        cost: str = "s",
        device: int | None = None,
        certify: bool = False,
        compile: bool = True,
        workspace_bytes: int = _WORKSPACE_BYTES,
        **options: Unpack[HostOptions],
    ) -> None:
        how, family = set_up(device, workspace_bytes, compile, certify), make_family(degree, interval, vehicles, cost)
        self._degree, self._vehicles = int(degree), int(vehicles)
        runner = Runner(options, HostOptions, "BatchCoverage", backend="cpu")
        solver = runner.run(lambda: _core.BatchCoverage(family, runner.control, *how))
        outputs = (
            Layout("positions", (self._vehicles,), "float64"),
            Layout("costs", (), "float64"),
            Layout("statuses", (), "int32"),
        )
        self._launcher = Launcher(
            solver, runner, how[0], Layout("coefficients", (self._degree + 1,), "float64"), outputs
        )

    def enqueue(
        self, coefficients: SupportsDLPack, *, out: Sequence[SupportsDLPack] | None = None, stream: object = None
    ) -> CoverageBatch:
        """Launches the kernels for a contiguous float64 tensor with a row for each density, the constant first.

        `out` is the tuple (positions, costs, statuses). With it, nothing is allocated, copied or waited for.
        """
        (positions, costs, statuses), launch = self._launcher.enqueue(coefficients, out, stream)
        return CoverageBatch(positions, costs, statuses, launch)

    def rescue(self, batch: CoverageBatch) -> Rescued:
        """Waits for the batch, and settles its DOUBTFUL densities in place. It warns of any that stay so."""
        return Rescued(*self._launcher.rescue(batch._launch))

    def __repr__(self) -> str:
        return f"BatchCoverage(degree={self._degree}, vehicles={self._vehicles})"
