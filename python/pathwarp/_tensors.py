"""Tensors and streams of other libraries, and the tensors that pathwarp gives them, by the DLPack protocol."""

from __future__ import annotations

import math
import numbers
import sys
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from . import _core
from ._errors import InputError
from ._numbers import whole_number

# These are DLPack's numbers for kinds of memory.
_CUDA, _PINNED, _MANAGED = 2, 3, 13
# DLPack numbers the default streams as CUDA's own handles do.
_NO_STREAM, LEGACY_STREAM, PER_THREAD_STREAM = -1, 1, 2


class SupportsDLPack(Protocol):
    """A tensor of PyTorch, CuPy, JAX or the like."""

    def __dlpack__(self, *arguments: Any, **keywords: Any) -> Any: ...
    def __dlpack_device__(self) -> Any: ...


def _library_of(tensor: object, name: str, kind: str) -> Any:
    """Gives the module with this name if the tensor is of its class `kind`, and otherwise None."""
    module = sys.modules.get(name)
    return module if module is not None and isinstance(tensor, getattr(module, kind)) else None


def current_stream(tensor: object, device: int) -> object:
    """The protocol cannot ask for it."""
    if torch := _library_of(tensor, "torch", "Tensor"):
        return torch.cuda.current_stream(device)
    if cupy := _library_of(tensor, "cupy", "ndarray"):
        return cupy.cuda.get_current_stream(device)
    return LEGACY_STREAM


def _selected(tensor: object, device: int) -> Any:
    """PyTorch exports only the tensors of its current device."""
    torch = _library_of(tensor, "torch", "Tensor")
    return torch.cuda.device(device) if torch else nullcontext()


def stream_handle(stream: Any) -> int:
    if hasattr(stream, "__cuda_stream__"):
        description = stream.__cuda_stream__
        stream = (description() if callable(description) else description)[1]
    handle = getattr(stream, "cuda_stream", getattr(stream, "ptr", stream))
    if not isinstance(handle, numbers.Integral):
        raise TypeError(f"stream must be a CUDA stream or its handle, not {type(stream).__name__}")
    return whole_number(handle, "a stream's handle", most=2**64 - 1) or LEGACY_STREAM


@dataclass(frozen=True)
class Borrowed:
    """The memory stays as long as `owner` does."""

    address: int
    shape: tuple[int, ...]
    dtype: str
    is_contiguous: bool
    owner: object


def borrow(tensor: Any, name: str, device: int, stream: int, *, is_written: bool = False) -> Borrowed:
    """The tensor's library makes the stream wait for whatever still writes to it."""
    if not hasattr(tensor, "__dlpack__"):
        raise TypeError(f"{name} must be a tensor with __dlpack__, not {type(tensor).__name__}")
    kind, place = tensor.__dlpack_device__()
    if kind not in (_CUDA, _PINNED, _MANAGED):
        raise InputError(f"{name} is not on a CUDA device; ParametricSolver and CoverageSolver take the host's arrays")
    if kind == _CUDA and place != device:
        raise InputError(f"{name} is on device {place}, and the solver on device {device}")
    ordering = None if kind == _PINNED else stream
    with _selected(tensor, device):
        try:
            capsule = tensor.__dlpack__(stream=ordering, max_version=(1, 0))
        except TypeError:
            capsule = tensor.__dlpack__(stream=ordering)
    fields = (_core.import_output if is_written else _core.import_input)(capsule)
    if fields is None:
        raise InputError(f"{name} is read-only" if is_written else f"{name} gave no DLPack tensor")
    borrowed = Borrowed(**fields)
    if not borrowed.is_contiguous:
        raise InputError(f"{name} must be contiguous, by rows; PyTorch has contiguous(), and CuPy ascontiguousarray()")
    return borrowed


class Tensor:
    """A result in the device's memory, for `torch.from_dlpack`, `cupy.from_dlpack` and the like.

    Those copy nothing, and their stream waits for the batch. The memory is freed with its last user, and that waits for
    the device.

    Attributes:
        shape, dtype: Its layout is contiguous, by rows.
        device: The number of its GPU.
    """

    __module__ = "pathwarp.cuda"

    def __init__(self, shape: tuple[int, ...], dtype: str, device: int, source: object) -> None:
        self.shape, self.dtype, self.device = shape, np.dtype(dtype), device
        self._ready = _core.Event(device)
        self._memory = _core.DeviceMemory(device, math.prod(shape) * self.dtype.itemsize, source)

    def _mark_written(self, stream: int) -> None:
        self._ready.record(stream)

    def __dlpack_device__(self) -> tuple[int, int]:
        return _CUDA, self.device

    def __dlpack__(
        self,
        *,
        stream: int | None = None,
        max_version: tuple[int, int] | None = None,
        dl_device: tuple[int, int] | None = None,
        copy: bool | None = None,
    ) -> object:
        if stream != _NO_STREAM:
            self._ready.precede(stream_handle(stream or LEGACY_STREAM))
        view = self._memory.view(self.shape, self.dtype.name)
        return view.__dlpack__(max_version=max_version, dl_device=dl_device, copy=copy)

    def __repr__(self) -> str:
        return f"Tensor(shape={self.shape}, dtype={self.dtype}, device={self.device})"
