"""Tells whether the doubles that the library gets still mean the caller's exact numbers."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._symbolic import is_symbolic

# Below this, every integer is a double and its own shortest decimal.
_FIRST_GAP = 2.0**53


def _is_rounded(value: Any, double: complex, is_binary: bool) -> bool:
    if isinstance(value, int | Decimal):
        return value != (double.real if is_binary else Decimal(repr(double.real)))
    if isinstance(value, numbers.Rational):
        top, bottom = (double.real if is_binary else Decimal(repr(double.real))).as_integer_ratio()
        return int(value.numerator) * bottom != top * int(value.denominator)
    if not is_symbolic(value) or value.is_Float:
        return False
    parts = zip(value.as_real_imag(), (double.real, double.imag), strict=True)
    return any(not part.is_Number or _is_rounded(part, own, is_binary) for part, own in parts)


def has_rounded_entry(values: Any, doubles: NDArray[Any], *, is_binary: bool) -> bool:
    """A float of any length is taken to be inexact already."""
    is_long = np.abs(doubles) >= _FIRST_GAP
    given = np.asarray(values)
    if given.dtype.kind == "O":
        suspects = np.ones_like(is_long)
    elif is_long.any() and (given.dtype.kind in "iu" or isinstance(values, list | tuple)):
        # A list's integers have become floats if it has a float too.
        given, suspects = np.asarray(values, object), is_long
    else:
        return False
    pairs = zip(given[suspects].tolist(), doubles[suspects].tolist(), strict=True)
    return any(_is_rounded(value, double, is_binary) for value, double in pairs)
