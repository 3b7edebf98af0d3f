"""What every result says about the run behind it."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import IncompleteWarning, NonIsolatedWarning, warn

CURVE_WARNING = "there is a curve or surface of solutions, and only the isolated ones are listed"
_MOST_DOUBTS_SHOWN = 3


@dataclass(frozen=True)
class PathCounts:
    """Of the `tracked` paths, so many were `rescued` on the host, `diverged`, ended on a curve, or `failed`."""

    tracked: int
    rescued: int
    diverged: int
    non_isolated: int
    failed: int


@dataclass(frozen=True)
class Report:
    """The run behind a result.

    Attributes:
        doubts: Each reason why the result may be incomplete.
        completeness: Why nothing is missing. `proved` if the certified roots reach a bound on their number, `counted`
            if they match an exact count modulo a prime, and `numerical` if it rests on the paths alone.
        backend, start_system, seed: Those that ran. There is no start system if no path was tracked.
        resumed_paths: So many came from the checkpoint.
        fallbacks: Each case in which a slower processor or kernel stood in.
    """

    doubts: list[str]
    completeness: Literal["proved", "counted", "numerical"]
    cancelled: bool
    backend: Literal["cpu", "cuda"]
    start_system: str | None
    seed: int
    paths: PathCounts
    resumed_paths: int
    fallbacks: list[str]

    @property
    def complete(self) -> bool:
        """Whether there is no doubt."""
        return not self.doubts


def announced_report(fields: dict[str, Any], curve_warning: str | None = CURVE_WARNING) -> Report:
    """Makes the report, and warns of all that the command would."""
    report = Report(paths=PathCounts(**fields.pop("paths")), **fields)
    warn(report.fallbacks, RuntimeWarning)
    if report.paths.non_isolated > 0 and curve_warning:
        warn([curve_warning], NonIsolatedWarning)
    if report.doubts:
        warn([f"the result may be incomplete: {_abridged(report.doubts)}"], IncompleteWarning)
    return report


def _abridged(doubts: list[str]) -> str:
    rest = len(doubts) - _MOST_DOUBTS_SHOWN
    return "; ".join(doubts[:_MOST_DOUBTS_SHOWN]) + (f"; and {rest} more in report.doubts" if rest > 0 else "")


def verdict(report: Report) -> str:
    """Ends a result's repr."""
    return "complete" if report.complete else f"INCOMPLETE: {_abridged(report.doubts)}"


def shown(array: NDArray[Any], prefix: str = "") -> str:
    """Gives an array for a repr, abridged and with its lines aligned after `prefix`."""
    return prefix + np.array2string(array, separator=", ", threshold=40, edgeitems=3, prefix=prefix, max_line_width=100)
