"""The results of polynomial systems."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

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
    """The distinct isolated roots of a system, the real ones first.

    Attributes:
        variables: The names of the columns of `points`.
        points: One complex row for each root. The next six have one entry for each.
        real, certified: A certified root is proved to be regular, distinct from the others, and real or not.
        multiplicities, winding_numbers: They are above 1 only at a singular root.
        residuals, conditions: Those of the scaled equations.
        decimals: With `digits`, the real and the imaginary part of each coordinate of each root, as strings.
        counts: Of all roots, also where `roots` lists only some.
        dimension: That of the whole solution set, -1 if it is empty, or None if it is not known.
        warnings: Each was also given as an InputWarning.
    """

    dimension: int | None
    warnings: list[str]
    report: Report

    @property
    def complete(self) -> bool:
        """Whether no isolated root is missing. Otherwise `report.doubts` says why one may be."""
        return self.report.complete

    def __repr__(self) -> str:
        status = f"complete ({self.report.completeness})" if self.complete else verdict(self.report)
        if self.report.paths.non_isolated > 0:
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
class Sweep:
    """One Instance for each row of parameter values, which indexing and iteration give too.

    `generic_roots` counts the isolated roots of a generic instance, with multiplicity.
    """

    variables: list[str]
    parameters: list[str]
    instances: list[Instance]
    generic_roots: int
    report: Report

    @property
    def complete(self) -> bool:
        """Whether no instance may lack a root. Otherwise `report.doubts` names those that may."""
        return self.report.complete

    @cached_property
    def points(self) -> Complexes:
        """All roots, by instance, root and unknown. An instance with fewer than the most is filled up with NaN."""
        shape = (len(self), max(map(len, self.instances), default=0), len(self.variables))
        points = np.full(shape, complex(np.nan, np.nan))
        for slots, instance in zip(points, self.instances, strict=True):
            slots[: len(instance)] = instance.points
        return points

    def __len__(self) -> int:
        return len(self.instances)

    def __getitem__(self, index: int) -> Instance:
        return self.instances[index]

    def __iter__(self) -> Iterator[Instance]:
        return iter(self.instances)

    def __repr__(self) -> str:
        short = sum(instance.missing > 0 for instance in self)
        return (
            f"Sweep({len(self)} instances, {short} of them short of the {self.generic_roots} generic roots; "
            f"{verdict(self.report)},\n      variables={self.variables}, parameters={self.parameters})"
        )
