"""Reads a system in any of the forms in which a caller may give it."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core, _symbolic
from ._errors import InputError, InputWarning, warn
from ._jobs import Runner

Equations = str | os.PathLike[str] | _symbolic.Symbolic | Iterable[str] | Iterable[_symbolic.Symbolic]
Names = str | _symbolic.Symbolic | Iterable[str] | Iterable[_symbolic.Symbolic]


def names_of(given: Any, title: str) -> list[str]:
    """Takes symbols or strings, or one string with blanks or commas between the names."""
    if isinstance(given, set | frozenset):
        raise TypeError(f"{title} must be in a definite order, which a set is not")
    if isinstance(given, str):
        given = re.findall(r"(?:[^\s,[(]|[\[(][^\])]*[\])])+", given)
    entries = list(given) if isinstance(given, Iterable) or getattr(given, "is_Matrix", False) else [given]
    if not all(isinstance(entry, str) or _symbolic.is_symbolic(entry) for entry in entries):
        raise TypeError(f"{title} must be names or SymPy symbols")
    names = [str(entry) for entry in entries]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{title} has {name} twice")
    return names


def _entries(equations: Any) -> list[Any]:
    if isinstance(equations, str | bytes) or _symbolic.is_symbolic(equations):
        return [equations]
    if isinstance(equations, os.PathLike):
        with open(equations, "rb") as file:
            return [file.read()]
    if isinstance(equations, Mapping) or not isinstance(equations, Iterable):
        raise TypeError(
            f"the system must be text, a path, or a list of strings or SymPy expressions, not {type(equations).__name__}"
        )
    entries = list(equations)
    if not entries:
        raise InputError("the system has no equations")
    for k, entry in enumerate(entries):
        if isinstance(entry, bool):
            raise TypeError(f"system[{k}] is {entry}, as Python's == and != compare at once; write Eq(a, b) or a - b")
        if isinstance(entry, str) and (sign := re.search(r"^[^#]*?[\w)] *(%|//) *[\d(]", entry)):
            warn([f"{sign[1]} in system[{k}] is not Python's operator, and may begin a comment"], InputWarning)
    return entries


def _joined(entries: list[bytes]) -> bytes:
    """Each entry has its own line, to which an error then points. A comment would hide a semicolon at its end."""
    *first, last = entries
    return b"".join(entry + (b"\n;" if re.search(rb"[#%]|//", entry) else b";\n") for entry in first) + last


def read_system(equations: Any, variables: Any, parameters: list[str], runner: Runner) -> _core.System:
    entries = _entries(equations)
    unknowns = [] if variables is None else names_of(variables, "variables")
    if all(isinstance(entry, str | bytes) for entry in entries):
        text = _joined([entry.encode() if isinstance(entry, str) else entry for entry in entries])
        system = runner.run(lambda: _core.System.parse(text, unknowns, parameters, runner.control))
        warn(system.warnings(), InputWarning)
        return system
    is_symbolic = [_symbolic.is_symbolic(entry) for entry in entries if not isinstance(entry, numbers.Number)]
    if not is_symbolic or not all(is_symbolic):
        kinds = ", ".join(sorted({type(entry).__name__ for entry in entries}))
        raise TypeError(f"the equations must be all strings or all SymPy expressions, and are {kinds}")
    return _symbolic.build_system(entries, unknowns, parameters)
