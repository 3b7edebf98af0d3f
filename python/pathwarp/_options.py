"""The keyword options, which functions take them, and their checks."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypedDict

from . import _core
from ._errors import InputError
from ._numbers import flag, real_number, whole_number

FilePath = str | os.PathLike[str]


class JobOptions(TypedDict, total=False):
    threads: int | None
    seed: int | None
    progress: Callable[[int, int], object] | bool | None
    cancel: threading.Event | None


class HostOptions(JobOptions, total=False):
    start_system: Literal["auto", "total-degree", "multihomogeneous", "polyhedral", "regeneration", "monodromy"]
    verify: bool


class QueryOptions(JobOptions, total=False):
    backend: Literal["auto", "cpu", "cuda"]
    devices: Iterable[int] | Literal["all"] | None


class RunOptions(HostOptions, QueryOptions, total=False):
    pass


class CoverOptions(RunOptions, total=False):
    method: Literal["auto", "homotopy", "chain"]
    gap: float
    lloyd_starts: int | None
    checkpoint: FilePath | None


class ListingOptions(RunOptions, total=False):
    roots: Literal["all", "real", "positive"]
    digits: int | None


class SolveOptions(ListingOptions, total=False):
    checkpoint: FilePath | None
    components: bool


class FamilyOptions(HostOptions, total=False):
    start_solutions: FilePath | None
    budget: float


class ParametricOptions(ListingOptions, FamilyOptions, total=False):
    pass


class SweepOptions(ParametricOptions, total=False):
    checkpoint: FilePath | None


def _word(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {value!r}")
    return value.replace("_", "-")


def _path(value: Any, name: str) -> bytes:
    if not isinstance(value, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a path, not {value!r}")
    path = os.fsencode(value)
    if not path or b"\0" in path:
        raise InputError(f"{name} is not the name of a file: {value!r}")
    return path


def _devices(value: Any, name: str) -> list[int]:
    if isinstance(value, str) and value == "all":
        # Where there is none, asking for the first gives the library's explanation.
        return list(range(_core.device_count() if hasattr(_core, "device_count") else 0)) or [0]
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError(f"{name} must be 'all' or a list of device numbers, not {value!r}")
    return [whole_number(device, "a device's number") for device in value]


def _progress(value: Any, name: str) -> object:
    if not callable(value) and not isinstance(value, bool):
        raise TypeError(f"{name} must be True or a function of (done, total), not {value!r}")
    return value


def _event(value: Any, name: str) -> object:
    if not hasattr(value, "is_set"):
        raise TypeError(f"{name} must be a threading.Event, not {value!r}")
    return value


_CHECKS: dict[str, Callable[[Any, str], object]] = {
    "backend": _word,
    "start_system": _word,
    "method": _word,
    "roots": _word,
    "threads": whole_number,
    "digits": lambda value, name: whole_number(value, name, least=1),
    "lloyd_starts": whole_number,
    "seed": lambda value, name: whole_number(value, name, most=2**64 - 1),
    "gap": real_number,
    "budget": real_number,
    "verify": flag,
    "components": flag,
    "checkpoint": _path,
    "start_solutions": _path,
    "devices": _devices,
    "progress": _progress,
    "cancel": _event,
}


def checked_options(given: Mapping[str, object], allowed: type, caller: str) -> dict[str, Any]:
    """`allowed` is one of the classes above. An option that is None keeps its default."""
    names = sorted(allowed.__annotations__)
    for name in given:
        if name not in names:
            raise TypeError(f"{caller} has no option {name!r}; its options are {', '.join(names)}")
    return {name: _CHECKS[name](value, name) for name, value in given.items() if value is not None}
