"""Checks the numbers and arrays that a caller gives, and makes doubles of them."""

import math
import numbers
import operator
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, InputWarning, warn
from ._rounding import has_rounded_entry

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def whole_number(value: Any, name: str, least: int = 0, most: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    if operator.index(value) > most:
        raise InputError(f"{name} is too large")
    return operator.index(value)


def real_number(value: Any, name: str) -> float:
    """It may be infinite."""
    is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
    if is_complex or not hasattr(value, "__float__") or np.ndim(value) != 0:
        raise TypeError(f"{name} must be a real number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large for a double") from None
    if math.isnan(number):
        raise InputError(f"{name} is NaN")
    return number


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _entry(name: str, is_faulty: Flags) -> str:
    index = ", ".join(map(str, np.argwhere(is_faulty)[0]))
    return f"{name}[{index}]" if index else name


def _has_masked_entry(values: Any) -> bool:
    if isinstance(values, list | tuple):
        masked = sys.modules.get("numpy.ma")
        has_arrays = masked is not None and any(issubclass(kind, masked.MaskedArray) for kind in set(map(type, values)))
        return has_arrays and any(map(_has_masked_entry, values))
    return isinstance(values, np.ndarray) and bool(np.any(getattr(values, "mask", False)))


def _as_numbers(values: Any, name: str) -> NDArray[Any]:
    if _has_masked_entry(values):
        raise InputError(f"{name} has masked entries; leave them out first")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} is no array, since its rows differ in length") from None
    if array.dtype.kind in "biufc":
        return array
    if array.dtype.kind in "mM":
        raise TypeError(f"{name} holds times; give them as numbers, such as the seconds since the first")
    if array.dtype.kind != "O" or (array.ndim == 0 and not hasattr(values, "__float__")):
        found = type(values).__name__ if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(f"{name} must be an array of numbers, not {found}")
    converted = np.empty(array.shape, np.complex128)
    for index, value in np.ndenumerate(array):
        try:
            converted[index] = math.nan if isinstance(value, str | bytes) else complex(value)
        except (TypeError, ValueError, OverflowError):
            converted[index] = math.nan
    if not np.isfinite(converted).all():
        is_faulty = ~np.isfinite(converted)
        raise InputError(f"{_entry(name, is_faulty)} is {array[is_faulty][0]!r}, and not a finite number")
    return converted if converted.imag.any() else converted.real


def doubles(values: Any, name: str, *, may_be_complex: bool = False, is_binary: bool = False) -> NDArray[Any]:
    """Gives a contiguous and finite copy, so that the caller may change its own array while a job runs.

    With `is_binary` the library takes each double for itself, and otherwise for its shortest decimal.
    """
    given = _as_numbers(values, name)
    if given.dtype.kind == "c" and not may_be_complex:
        raise TypeError(f"{name} must be real, not complex")
    with np.errstate(all="ignore"):
        array = np.array(given, np.complex128 if may_be_complex else np.float64, order="C")
    is_faulty = ~np.isfinite(array)
    if is_faulty.any():
        value = given[is_faulty][0]
        fault = "NaN" if np.isnan(value) else "infinite" if np.isinf(value) else "too large for a double"
        raise InputError(f"{_entry(name, is_faulty)} is {fault}")
    if has_rounded_entry(values, array, is_binary=is_binary):
        warn([f"{name} has exact numbers that are rounded to doubles"], InputWarning)
    return array


def vector(values: Any, name: str, *, is_binary: bool = False) -> Reals:
    """A single column counts as a vector too."""
    array = doubles(values, name, is_binary=is_binary)
    if array.ndim > 1 and array.shape[1:] != (1,):
        raise InputError(f"{name} must have one dimension, and has the shape {array.shape}")
    return array.reshape(-1)


def rows(values: Any, name: str, columns: int, meaning: str, *, may_be_complex: bool = False) -> NDArray[Any]:
    """A vector is one row, or the only column."""
    array = doubles(values, name, may_be_complex=may_be_complex)
    if array.ndim < 2 and (columns == 1 or array.size in (0, columns)):
        return array.reshape(-1, columns)
    if array.ndim != 2 or array.shape[1] != columns:
        raise InputError(f"{name} must have the shape (n, {columns}), for {meaning}, and has {array.shape}")
    return array
