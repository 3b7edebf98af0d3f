"""The curves and surfaces of a system's solutions."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._columns import instances_of
from ._errors import Error, InputError
from ._jobs import Runner
from ._numbers import Complexes, real_number, vector, whole_number
from ._options import QueryOptions
from ._report import announced_report

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Component:
    """An irreducible curve, surface or higher component of a system's solutions.

    Attributes:
        variables: The names of a point's coordinates.
        confirmed: It has passed the trace test. Otherwise it may be a part of a component, or several.
        witness_points: A complex row for each point in which it meets the slice. They are as many as its degree.
        slice: A row a for each dimension, which is the hyperplane a[:-1] @ x + a[-1] = 0.
    """

    variables: list[str]
    dimension: int
    degree: int
    multiplicity: int
    confirmed: bool
    witness_points: Complexes
    slice: Complexes
    _native: _core.Component | None = field(repr=False)

    def sample(self, count: int, **options: Unpack[QueryOptions]) -> Complexes:
        """Gives a row for each of so many random complex points of it. Another `seed` gives other points.

        The options are those of `solve` that choose the processors, `seed`, `progress` and `cancel`.
        """
        runner, native = Runner(options, QueryOptions, "sample"), self._movable()
        wanted = whole_number(count, "count")
        fields = runner.run(lambda: native.sample(wanted, runner.control))
        announced_report(fields["report"])
        points: Complexes = fields["points"]
        return points

    def contains(
        self, points: Any, *, tolerance: float = 1e-8, typical: Any = 1, **options: Unpack[QueryOptions]
    ) -> Any:
        """Tells whether a point lies on it, or gives an array with that for each row of points.

        A point is a vector, or a dict by the names of `variables`. Each coordinate x may be off by about
        tolerance * (typical + |x|). `typical` is one magnitude, or a vector or dict with those of the unknowns. The
        options are those of `sample`.
        """
        runner, native = Runner(options, QueryOptions, "contains"), self._movable()
        rows, is_one = instances_of(points, self.variables, "points", "unknown"), _is_one_point(points)
        within, magnitudes = real_number(tolerance, "tolerance"), self._magnitudes(typical)
        fields = runner.run(lambda: native.contains(rows, within, magnitudes, runner.control))
        announced_report(fields["report"])
        return bool(fields["contained"][0]) if is_one and len(rows) == 1 else fields["contained"]

    def _magnitudes(self, typical: Any) -> list[float]:
        if isinstance(typical, dict):
            named = {str(name): value for name, value in typical.items()}
            if strangers := sorted(named.keys() - self.variables):
                raise InputError(f"typical has {' '.join(strangers)}, but the unknowns are {' '.join(self.variables)}")
            typical = [named.get(name, 1) for name in self.variables]
        magnitudes: list[float] = vector(typical, "typical").tolist()
        return magnitudes * len(self.variables) if np.ndim(typical) == 0 else magnitudes

    def _movable(self) -> _core.Component:
        if self._native is None:
            raise Error("a component that was pickled has only its arrays; solve the system again in this process")
        return self._native

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_native": None}

    def __copy__(self) -> Component:
        return replace(self)

    def __deepcopy__(self, memo: object) -> Component:
        return replace(self, witness_points=self.witness_points.copy(), slice=self.slice.copy())

    def __repr__(self) -> str:
        numbers = f"dimension={self.dimension}, degree={self.degree}, multiplicity={self.multiplicity}"
        return f"Component({numbers}{'' if self.confirmed else ', NOT CONFIRMED'})"


def _is_one_point(points: Any) -> bool:
    if isinstance(points, dict):
        return all(np.ndim(value) == 0 for value in points.values())
    return np.ndim(points) <= 1 and not (isinstance(points, list | tuple) and any(hasattr(p, "keys") for p in points))
