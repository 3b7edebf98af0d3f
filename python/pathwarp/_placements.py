"""The results of coverage problems."""

import enum
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._jobs import Runner
from ._numbers import Integers, Reals
from ._options import RunOptions
from ._problem import Problem
from ._report import Report, shown, verdict


@dataclass(frozen=True, eq=False)
class CriticalPoint:
    """Ascending `positions` at which the gradient of the cost vanishes. The Hessian decides their `kind`."""

    positions: Reals
    cost: float
    kind: Literal["minimum", "saddle", "maximum", "degenerate"]


@dataclass(frozen=True, eq=False)
class Descent(CriticalPoint):
    """Where Lloyd descent stopped, which need not be optimal. Unless it has `converged`, it was still moving."""

    iterations: int
    converged: bool


@dataclass(frozen=True, eq=False)
class LloydOutcome(Descent):
    """The end of so many `starts`. Its cost is above the optimum by the share `excess`."""

    starts: int
    excess: float


@dataclass(frozen=True, eq=False)
class LloydSurvey:
    """Lloyd descent beside the optimum.

    Attributes:
        starts, misses: The random starts, and those of them that did not reach the optimum.
        outcomes: Their distinct ends, by cost.
        symmetric: The descent from evenly spaced vehicles.
    """

    starts: int
    misses: int
    outcomes: list[LloydOutcome] = field(repr=False)
    symmetric: LloydOutcome = field(repr=False)


@dataclass(frozen=True, eq=False)
class Coverage:
    """The optimal placement. In a notebook it shows as a plot.

    Attributes:
        positions: Ascending, with the fixed vehicles. They are fewer if there are more vehicles than distinct samples,
            and none, with a cost of NaN, if the job was cancelled early.
        cost: The integral or the sum of f(distance) / 2, which is half of what k-means calls its inertia.
        lower_bound: No placement costs less.
        minimizers: One row for each placement that ties for the least cost, `positions` first.
        boundaries, masses: The ends of the cells, one more than there are vehicles, and the mass in each cell.
        labels, sample_counts: For samples, the index of each one's vehicle, and how many each vehicle has.
        mean_squared_error: The mean of the squared distance, whatever the cost. It is NaN if a tail is too heavy.
        signal_to_noise_db: 10 log10 of the variance over that error. It is NaN on a ring.
        critical_points: By homotopy, all of them, by cost.
        lloyd: The survey that `lloyd_starts` asks for.
        warnings: Each was also given as an InputWarning.
    """

    positions: Reals
    cost: float
    lower_bound: float
    minimizers: Reals
    boundaries: Reals
    masses: Reals
    labels: Integers | None
    sample_counts: Integers | None
    mean_squared_error: float
    signal_to_noise_db: float
    method: Literal["homotopy", "chain"]
    critical_points: list[CriticalPoint]
    lloyd: LloydSurvey | None
    warnings: list[str]
    report: Report
    _problem: Problem

    @property
    def complete(self) -> bool:
        """Whether the placement is known to be optimal. Otherwise `report.doubts` says why not."""
        return self.report.complete

    def svg(self, caption: str | None = None) -> str:
        """Draws the density or the samples, the cells, the optimum and any Lloyd descents."""
        title = self._problem.caption() if caption is None else caption
        return Runner({}, RunOptions, "svg").run(lambda: _core.plot(self._problem, self, title))

    def _repr_svg_(self) -> str | None:
        return self.svg() if self.positions.size > 0 else None

    def __repr__(self) -> str:
        return (
            f"{shown(self.positions, 'Coverage(positions=')},\n"
            f"         cost={self.cost:.12g}, lower_bound={self.lower_bound:.12g}, method={self.method!r}, "
            f"{verdict(self.report)})"
        )


class PlacementStatus(enum.IntEnum):
    """What became of one density of a batch.

    A `DOUBTFUL` one may have a better placement. An `INADMISSIBLE` one is negative somewhere, zero or past the range of
    doubles, and its positions and cost are NaN.
    """

    OPTIMAL = 0
    DOUBTFUL = 1
    INADMISSIBLE = 2


@dataclass(frozen=True, eq=False)
class Placements:
    """For each density, a row of ascending `positions`, an entry of `costs`, and a PlacementStatus in `statuses`."""

    positions: Reals
    costs: Reals
    statuses: NDArray[np.int32]
    report: Report

    @property
    def complete(self) -> bool:
        """Whether no density is in doubt."""
        return self.report.complete

    def __repr__(self) -> str:
        counts = ", ".join(f"{np.sum(self.statuses == status)} {status.name.lower()}" for status in PlacementStatus)
        return f"Placements({counts}, {verdict(self.report)},\n{shown(self.positions, '           positions=')})"
