"""Optimal placement of vehicles on a line or a ring."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, SupportsFloat

import numpy as np

from . import _core
from ._errors import IncompleteWarning, InputError, InputWarning, warn
from ._jobs import Runner
from ._numbers import rows, vector
from ._options import CoverOptions, RunOptions
from ._placements import Coverage, CriticalPoint, Descent, LloydOutcome, LloydSurvey, Placements, PlacementStatus
from ._problem import fixed_positions, make_family, make_problem
from ._report import announced_report

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._symbolic import Symbolic

    Constant = SupportsFloat | str
    Table = tuple[ArrayLike, ArrayLike] | ArrayLike


def _survey(fields: dict[str, Any] | None) -> LloydSurvey | None:
    if fields is None:
        return None
    outcomes = [LloydOutcome(**outcome) for outcome in fields["outcomes"]]
    return LloydSurvey(fields["starts"], fields["misses"], outcomes, LloydOutcome(**fields["symmetric"]))


def cover(
    density: str | Symbolic | None = None,
    *,
    vehicles: int,
    interval: Iterable[Constant | None] | None = None,
    samples: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    table: Table | None = None,
    histogram: Table | None = None,
    cost: str | Symbolic = "s",
    ring: bool = False,
    fixed: Iterable[Constant] | Constant | None = None,
    **options: Unpack[CoverOptions],
) -> Coverage:
    """Places vehicles so that the integral of f(distance to the nearest) * density / 2 is least, with a proof.

    This is also k-means and k-medians in one dimension, and optimal scalar quantisation. Give one of `density`,
    `samples`, `table` and `histogram`.

    Args:
        density: A formula in x, such as "x^2 - x^4" or "normal(0, 1)", or a SymPy expression in one symbol.
        vehicles: How many there are, with the fixed ones.
        interval: The pair (low, high). An end may be infinite, or exact like "2*pi" or Fraction(1, 3). The default is
            the range of the samples or of the table, and the whole line for a formula.
        samples, weights: Point masses in any order, and perhaps a weight for each.
        table: The pair (positions, weights), or such rows. They are joined by straight lines.
        histogram: The counts and edges of numpy.histogram, or the pair (edges, masses) or (centres, masses).
        cost: f, a polynomial in the distance d and in s = d^2. "s" gives means, and "d" medians.
        ring: Whether the ends of the interval are one place.
        fixed: The positions of the vehicles that are already placed.
        method: "homotopy" also lists every critical point, and "chain" takes any problem. "auto" chooses.
        gap: The relative distance between the cost and its lower bound that is to be proved; 1e-6 by default.
        lloyd_starts: Compare with Lloyd descent from so many random starts.
        **options: Those that `solve` lists for every job.

    Raises:
        InputError: The problem is malformed or inadmissible.

    Warns:
        IncompleteWarning: The placement is not proved optimal.
    """
    runner = Runner(options, CoverOptions, "cover")
    problem = make_problem(
        density=density,
        samples=samples,
        weights=weights,
        table=table,
        histogram=histogram,
        interval=interval,
        vehicles=vehicles,
        cost=cost,
        ring=ring,
        fixed=fixed_positions(fixed),
    )
    fields = runner.run(lambda: _core.cover(problem, runner.control))
    warn(fields["warnings"], InputWarning)
    fields["critical_points"] = [CriticalPoint(**point) for point in fields["critical_points"]]
    fields["lloyd"] = _survey(fields["lloyd"])
    fields["report"] = announced_report(fields["report"])
    return Coverage(**fields, _problem=problem)


def lloyd(
    density: str | Symbolic | None = None,
    *,
    start: ArrayLike,
    interval: Iterable[Constant | None] | None = None,
    samples: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    table: Table | None = None,
    histogram: Table | None = None,
    cost: str | Symbolic = "s",
    ring: bool = False,
    fixed: Iterable[Constant] | Constant | None = None,
) -> Descent:
    """Runs Lloyd descent to a critical point, which need not be optimal.

    `start` has one position for each vehicle that is not fixed. The other arguments are those of `cover`.

    Warns:
        IncompleteWarning: The descent was still moving at its limit of iterations.
    """
    free, placed = vector(start, "start", is_binary=samples is not None).tolist(), fixed_positions(fixed)
    if not free and not placed:
        raise InputError("start is empty")
    problem = make_problem(
        density=density,
        samples=samples,
        weights=weights,
        table=table,
        histogram=histogram,
        interval=interval,
        vehicles=len(free) + len(placed),
        cost=cost,
        ring=ring,
        fixed=placed,
    )
    runner = Runner({}, RunOptions, "lloyd")
    fields = runner.run(lambda: _core.lloyd(problem, free, runner.control))
    warn(fields.pop("warnings"), InputWarning)
    if not fields["converged"]:
        warn(["the descent had not settled when it reached its limit of iterations"], IncompleteWarning)
    return Descent(**fields)


class CoverageSolver:
    """Places vehicles for many polynomial densities of one degree. The constructor does the work that they share.

    The arguments are those of `cover`, but the interval has two finite floats, and the cost is a polynomial in s.
    """

    def __init__(
        self, *, degree: int, interval: Iterable[float], vehicles: int, cost: str = "s", **options: Unpack[RunOptions]
    ) -> None:
        family = make_family(degree, interval, vehicles, cost)
        self._degree, self._vehicles = int(degree), int(vehicles)
        self._runner = runner = Runner(options, RunOptions, "CoverageSolver")
        self._solver = runner.run(lambda: _core.CoverageSolver(family, runner.control))

    def solve(self, coefficients: ArrayLike) -> Placements:
        """Takes a row of degree + 1 coefficients for each density, the constant first.

        Warns:
            InputWarning: A density is inadmissible, and has NaN for its positions and its cost.
            IncompleteWarning: A placement is not proved optimal.
        """
        densities = rows(coefficients, "coefficients", self._degree + 1, f"densities of degree {self._degree}")
        fields = self._runner.run(lambda: self._solver.solve(densities))
        refused = np.flatnonzero(fields["statuses"] == PlacementStatus.INADMISSIBLE)
        if refused.size > 0:
            message = (
                f"{refused.size} of {len(densities)} densities are negative somewhere, zero or past the range of "
                f"doubles, and have NaN for their positions; the first is coefficients[{refused[0]}]"
            )
            warn([message], InputWarning)
        positions = fields["positions"].reshape(-1, self._vehicles)
        return Placements(positions, fields["costs"], fields["statuses"], announced_report(fields["report"]))

    def __repr__(self) -> str:
        return f"CoverageSolver(degree={self._degree}, vehicles={self._vehicles})"
