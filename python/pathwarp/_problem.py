"""Turns the arguments of a coverage problem into the library's form."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from . import _core, _symbolic
from ._columns import named_columns
from ._errors import InputError, InputWarning, counted, warn
from ._numbers import Reals, doubles, flag, real_number, vector, whole_number

_NONE = np.empty(0)


@dataclass(frozen=True, eq=False)
class Problem:
    """The compiled module reads these fields by name."""

    density: str
    interval: tuple[float, float]
    exact_interval: tuple[str, str]
    vehicles: int
    cost: str
    table_positions: Reals
    table_weights: Reals
    is_histogram: bool
    samples: Reals
    weights: Reals
    ring: bool
    fixed: list[float]
    exact_fixed: list[str]

    def caption(self) -> str:
        kind = "a histogram" if self.is_histogram else "a table" if self.table_positions.size else ""
        subject = kind or (f"the density {self.density}" if self.density else f"{self.samples.size:,} samples")
        return (
            f"{counted(self.vehicles, 'vehicle')} on {subject}{', on a ring' * self.ring}"
            f"{f', cost {self.cost}' * (self.cost != 's')}"
        )


def _constant(value: Any, name: str) -> float | str:
    """Gives text for whatever a double would round."""
    if isinstance(value, str):
        if not value.strip():
            raise InputError(f"{name} is an empty string")
        return value
    if _symbolic.is_symbolic(value):
        if value.is_Matrix or value.free_symbols:
            raise InputError(f"{name} must be a constant, not {value}")
        return float(value) if value.is_infinite and value.is_extended_real else _symbolic.text_of(value)
    number = real_number(value, name)
    is_exact_kind = isinstance(value, numbers.Rational | Decimal)
    return str(value) if is_exact_kind and math.isfinite(number) and not isinstance(value, bool) else number


def _ends(interval: Any) -> list[Any]:
    if _symbolic.is_symbolic(interval) and getattr(interval, "is_Interval", False):
        return [interval.start, interval.end]
    ends = list(interval) if isinstance(interval, Iterable) and not isinstance(interval, str | set) else []
    if len(ends) != 2:
        raise InputError(f"interval must be a pair (low, high), not {interval!r}")
    return ends


def _interval(interval: Any) -> list[float | str]:
    low, high = (None, None) if interval is None else _ends(interval)
    return [
        -math.inf if low is None else _constant(low, "interval[0]"),
        math.inf if high is None else _constant(high, "interval[1]"),
    ]


def _formula(formula: Any, name: str) -> str:
    if _symbolic.is_symbolic(formula):
        return _symbolic.density_text(formula) if name == "density" else _symbolic.text_of(formula)
    if not isinstance(formula, str):
        hint = "; give an array as samples= or table=, and a Python function as a table of its values"
        raise TypeError(f"{name} must be a formula, not {type(formula).__name__}{hint * (name == 'density')}")
    if not formula.strip():
        raise InputError(f"{name} is an empty string")
    return formula


def _columns(table: Any, name: str) -> tuple[Reals, Reals]:
    """Takes a pair of columns, or rows of two numbers."""
    is_pair = isinstance(table, tuple | list) and len(table) == 2
    is_pair_of_series = (
        is_pair and not hasattr(table, "_asdict") and all(getattr(part, "ndim", 0) == 1 for part in table)
    )
    if not is_pair_of_series and (names := named_columns(table)):
        raise InputError(
            f"{name} has the named columns {', '.join(names)}; say which is which, as in "
            f"{name}=(frame[position], frame[weight])"
        )
    if is_pair:
        first, second = vector(table[0], f"{name}[0]"), vector(table[1], f"{name}[1]")
        if isinstance(table, list) and first.size == second.size == 2:
            raise InputError(f"{name} may be two rows or two columns; give the tuple (positions, weights)")
        return first, second
    array = doubles(table, name)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(
            f"{name} must be the pair (positions, weights) or have the shape (n, 2), and has the shape {array.shape}"
        )
    return array[:, 0].copy(), array[:, 1].copy()


def _are_heights(weights: Reals, edges: Reals) -> bool:
    """With bins of one width it makes no difference."""
    with np.errstate(all="ignore"):
        widths = np.diff(edges)
        is_even = np.allclose(widths, widths[0], rtol=1e-3, atol=0)
        return bool(not is_even and abs(weights @ widths - 1) < 1e-6 and np.any(weights % 1))


def _table(table: Any, name: str) -> tuple[Reals, Reals]:
    positions, weights = _columns(table, name)
    # numpy.histogram gives the counts first, and the edges are one more.
    if name == "histogram" and weights.size == positions.size + 1:
        positions, weights = weights, positions
    if weights.size == 0:
        raise InputError(f"the {name} is empty")
    if positions.size - weights.size not in (0, int(name == "histogram")):
        raise InputError(f"the {name} has {positions.size} positions and {weights.size} weights")
    if positions.size > weights.size and _are_heights(weights, positions):
        message = "the histogram seems to have the heights of density=True; for masses, multiply by the bins' widths"
        warn([message], InputWarning)
    return positions, weights


def _samples(samples: Any, weights: Any) -> tuple[Reals, Reals]:
    positions = vector(samples, "samples", is_binary=True)
    if positions.size == 0:
        raise InputError("there are no samples")
    if weights is None:
        return positions, _NONE
    masses = vector(weights, "weights", is_binary=True)
    if masses.size != positions.size:
        raise InputError(f"there are {positions.size} samples and {masses.size} weights")
    if (masses < 0).any():
        raise InputError(f"weights[{np.argmax(masses < 0)}] is negative")
    return positions, masses


def fixed_positions(fixed: Any) -> list[float | str]:
    is_list = isinstance(fixed, Iterable) and not isinstance(fixed, str) and getattr(fixed, "ndim", 1) > 0
    entries = fixed if is_list or getattr(fixed, "is_Matrix", False) else [] if fixed is None else [fixed]
    return [_constant(entry, f"fixed[{k}]") for k, entry in enumerate(entries)]


def make_problem(
    *,
    density: Any,
    samples: Any,
    weights: Any,
    table: Any,
    histogram: Any,
    interval: Any,
    vehicles: Any,
    cost: Any,
    ring: Any,
    fixed: list[float | str],
) -> Problem:
    if sum(given is not None for given in (density, samples, table, histogram)) != 1:
        raise InputError("give exactly one of a density's formula, samples=, table= and histogram=")
    if weights is not None and samples is None:
        raise InputError("weights= goes with samples=")
    columns = (_NONE, _NONE)
    if table is not None or histogram is not None:
        columns = _table(table, "table") if histogram is None else _table(histogram, "histogram")
    masses = (_NONE, _NONE) if samples is None else _samples(samples, weights)
    low, high = _interval(interval)
    return Problem(
        density="" if density is None else _formula(density, "density"),
        interval=(0.0 if isinstance(low, str) else low, 0.0 if isinstance(high, str) else high),
        exact_interval=(low if isinstance(low, str) else "", high if isinstance(high, str) else ""),
        vehicles=whole_number(vehicles, "vehicles", least=1),
        cost=_formula(cost, "cost"),
        table_positions=columns[0],
        table_weights=columns[1],
        is_histogram=histogram is not None,
        samples=masses[0],
        weights=masses[1],
        ring=flag(ring, "ring"),
        fixed=[position for position in fixed if not isinstance(position, str)],
        exact_fixed=[position for position in fixed if isinstance(position, str)],
    )


def make_family(degree: int, interval: Any, vehicles: int, cost: str) -> _core.CoverageFamily:
    low, high = (real_number(end, "an end of the interval") for end in _ends(interval))
    return _core.CoverageFamily(
        whole_number(degree, "degree"), (low, high), whole_number(vehicles, "vehicles", least=1), _formula(cost, "cost")
    )
