"""The results of polynomial systems."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ._components import Component
from ._errors import counted
from ._numbers import Complexes, Flags, Integers, Reals
from ._report import Report, shown, verdict


@dataclass(frozen=True)
class SolutionCounts:
    """The distinct isolated roots, listed or not. `complex` counts them all."""

    complex: int
    real: int
    singular: int
    certified: int


@dataclass(frozen=True, eq=False)
class Roots:
    variables: list[str]
    points: Complexes
    real: Flags
    certified: Flags
    multiplicities: Integers
    winding_numbers: Integers
    residuals: Reals
    conditions: Reals
    decimals: list[list[tuple[str, str]]]
    counts: SolutionCounts

    @property
    def real_points(self) -> Reals:
        """The real roots alone, as real numbers."""
        return np.ascontiguousarray(self.points[self.real].real)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: Any) -> Any:
        return self.points[index]

    def __iter__(self) -> Iterator[Complexes]:
        return iter(self.points)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.points, dtype) if copy else np.asarray(self.points, dtype)

    def _describe(self, status: str) -> str:
        name, counts = type(self).__name__, self.counts
        listed = f", {len(self)} listed" if len(self) < counts.complex else ""
        indent = " " * (len(name) + 1)
        return (
            f"{name}({counts.complex} isolated: {counts.real} real, {counts.singular} singular, "
            f"{counts.certified} certified{listed}; {status},\n"
            f"{indent}variables={self.variables},\n{shown(self.points, indent + 'points=')})"
        )


@dataclass(frozen=True, eq=False)
class Solutions(Roots):
    """The distinct isolated roots of a system, the real ones first. Indexing and iteration give the rows of `points`.

    Attributes:
        variables: The names of the columns of `points`.
        points: One complex row for each root. The next six have one entry for each.
        real, certified: A certified root is proved to be regular, distinct from the others, and real or not.
        multiplicities, winding_numbers: They are above 1 only at a singular root.
        residuals, conditions: Those of the scaled equations.
        decimals: With `digits`, the real and the imaginary part of each coordinate of each root, as strings.
        counts: Of all roots, also where `roots` lists only some.
        dimension: That of the whole solution set, -1 if it is empty, or None if it is not known.
        components: With that option, those of dimension 1 or more, by falling dimension, degree and multiplicity.
        warnings: Each was also given as an InputWarning.
    """

    dimension: int | None
    components: list[Component]
    warnings: list[str]
    report: Report

    @property
    def complete(self) -> bool:
        """Whether no isolated root is missing, nor a component if those were asked for. If not, see `report.doubts`."""
        return self.report.complete

    def __repr__(self) -> str:
        status = f"complete ({self.report.completeness})" if self.complete else verdict(self.report)
        if self.components:
            status = (
                f"{counted(len(self.components), 'component')} up to dimension {self.components[0].dimension}; {status}"
            )
        elif self.report.paths.non_isolated > 0:
            status = f"{'a curve or surface' if self.dimension is None else f'dimension {self.dimension}'}; {status}"
        return self._describe(status)


@dataclass(frozen=True, eq=False)
class Instance(Roots):
    """The roots for one row of parameter values. It has the arrays and counts of Solutions.

    Attributes:
        missing: How many fewer roots it has than a generic instance, with multiplicity.
        complete: If it is false, a missing root may exist.
        regular_only: Singular roots and curves were left aside, and `complete` speaks only of the regular roots.
        retried: It was solved afresh from a start system.
        non_isolated: It is known to have a curve or surface of solutions.
    """

    missing: int
    complete: bool
    regular_only: bool
    retried: bool
    non_isolated: bool

    def __repr__(self) -> str:
        notes = [f"{self.missing} short"] * (self.missing > 0) + ["regular roots only"] * self.regular_only
        notes += ["a curve or surface"] * self.non_isolated
        return self._describe("; ".join([*notes, "complete" if self.complete else "INCOMPLETE"]))


@dataclass(frozen=True, eq=False)
class RootTable:
    """The roots of all instances in a row. Those of instance k begin at offsets[k]."""

    columns: dict[str, NDArray[Any]]
    decimals: list[list[list[str]]]
    offsets: Integers
    counts: NDArray[np.uint64]

    def fields(self, instance: int) -> dict[str, Any]:
        own = slice(*self.offsets[instance : instance + 2])
        return {name: column[own] for name, column in self.columns.items()} | {
            "decimals": [[tuple(parts) for parts in root] for root in self.decimals[own]],
            "counts": SolutionCounts(*self.counts[instance].tolist()),
        }


@dataclass(frozen=True, eq=False)
class Sweep:
    """The roots for many rows of parameter values. Indexing and iteration give an Instance for each row.

    `generic_roots` counts the isolated roots of a generic instance, with multiplicity.
    """

    variables: list[str]
    parameters: list[str]
    generic_roots: int
    report: Report
    _roots: RootTable
    # These have an entry for each instance.
    _verdicts: dict[str, NDArray[Any]]

    @property
    def complete(self) -> bool:
        """Whether no instance may lack a root. Otherwise `report.doubts` names those that may."""
        return self.report.complete

    @cached_property
    def points(self) -> Complexes:
        """All roots, by instance, root and unknown. An instance with fewer than the most is filled up with NaN."""
        listed = np.diff(self._roots.offsets)
        has_root = np.arange(listed.max(initial=0)) < listed[:, None]
        points = np.full((*has_root.shape, len(self.variables)), complex(np.nan, np.nan))
        points[has_root] = self._roots.columns["points"]
        return points

    def __len__(self) -> int:
        return len(self._roots.counts)

    @overload
    def __getitem__(self, index: int) -> Instance: ...
    @overload
    def __getitem__(self, index: slice) -> list[Instance]: ...
    def __getitem__(self, index: int | slice) -> Instance | list[Instance]:
        try:
            chosen = range(len(self))[index]
        except IndexError:
            raise IndexError(f"there is no instance {index} among {len(self)}") from None
        if isinstance(chosen, range):
            return [self[k] for k in chosen]
        verdicts = {name: column[chosen].item() for name, column in self._verdicts.items()}
        return Instance(list(self.variables), **self._roots.fields(chosen), **verdicts)

    def __iter__(self) -> Iterator[Instance]:
        return (self[k] for k in range(len(self)))

    def __repr__(self) -> str:
        short = np.count_nonzero(self._verdicts["missing"])
        return (
            f"Sweep({counted(len(self), 'instance')}, {short} of them short of the "
            f"{counted(self.generic_roots, 'generic root')}; {verdict(self.report)},\n"
            f"      variables={self.variables}, parameters={self.parameters})"
        )
