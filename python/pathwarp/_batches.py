"""What the two solvers on a device share: their set-up, and a batch's way from its tensors to the library."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _core
from ._errors import DeviceError, IncompleteWarning, InputError, warn
from ._jobs import Runner
from ._numbers import flag, whole_number
from ._tensors import PER_THREAD_STREAM, Borrowed, Tensor, borrow, current_stream, stream_handle


@dataclass(frozen=True)
class Layout:
    """`shape` is that of one instance's part of the tensor."""

    name: str
    shape: tuple[int, ...]
    dtype: str


@dataclass(frozen=True, eq=False)
class Launch:
    """A batch as the library takes it. It keeps the input, and then the outputs, alive."""

    launcher: Launcher
    count: int
    tensors: list[Borrowed]
    stream: int
    # CuPy destroys a stream with its last reference.
    stream_owner: object


def set_up(device: Any, workspace_bytes: Any, compile: Any, certify: Any) -> tuple[int, int, bool, bool]:
    if not hasattr(_core, "current_device"):
        raise DeviceError("this pathwarp was built without the CUDA Toolkit")
    # The constructor runs on another thread, which has its own current device.
    number = _core.current_device() if device is None else whole_number(device, "device")
    size = whole_number(workspace_bytes, "workspace_bytes", most=2**63)
    return number, size, flag(compile, "compile"), flag(certify, "certify")


def _check_apart(tensors: list[Borrowed]) -> None:
    spans = sorted((each.address, math.prod(each.shape) * np.dtype(each.dtype).itemsize) for each in tensors)
    if any(start + size > following for (start, size), (following, _) in itertools.pairwise(spans)):
        raise InputError("the tensors of a batch must not overlap")


@dataclass(frozen=True, eq=False)
class Launcher:
    solver: _core.BatchSolver | _core.BatchCoverage
    runner: Runner
    device: int
    input: Layout
    outputs: Sequence[Layout]

    def enqueue(self, given: Any, out: Sequence[Any] | None, stream: Any) -> tuple[list[Any], Launch]:
        stream = current_stream(given, self.device) if stream is None else stream
        handle = stream_handle(stream)
        source = self._borrow_input(given, handle)
        count = source.shape[0]
        if out is None:
            out = [Tensor((count, *part.shape), part.dtype, self.device, source) for part in self.outputs]
        if not isinstance(out, Sequence) or len(out) != len(self.outputs):
            raise TypeError(f"out must be the tuple ({', '.join(part.name for part in self.outputs)})")
        targets = [self._borrow_output(*pair, count, handle) for pair in zip(out, self.outputs, strict=True)]
        launch = Launch(self, count, [source, *targets], handle, stream)
        _check_apart(launch.tensors)
        with self.runner.turn:
            self._call(self.solver.enqueue, launch)
        for tensor in out:
            if isinstance(tensor, Tensor):
                tensor._mark_written(handle)
        return list(out), launch

    def rescue(self, launch: Launch) -> tuple[int, int]:
        if launch.launcher is not self:
            raise InputError("the batch comes from another solver")
        # The job runs on another thread, for which this handle means another stream.
        if launch.stream == PER_THREAD_STREAM:
            _core.synchronize(self.device, launch.stream)
        instances, unresolved = self.runner.run(lambda: self._call(self.solver.rescue, launch))
        if unresolved > 0:
            message = f"the result may be incomplete: {unresolved} of {launch.count} instances are still DOUBTFUL"
            warn([message], IncompleteWarning)
        return instances, unresolved

    def _call(self, method: Callable[[int, list[int], int], Any], launch: Launch) -> Any:
        return method(launch.count, [tensor.address for tensor in launch.tensors], launch.stream)

    def _borrow_input(self, given: Any, stream: int) -> Borrowed:
        name, (width,), dtype = self.input.name, self.input.shape, self.input.dtype
        tensor = borrow(given, name, self.device, stream)
        if tensor.shape[1:] != (width,) and not (width == 1 and len(tensor.shape) == 1):
            raise InputError(f"{name} must have the shape (n, {width}), and has {tensor.shape}")
        if tensor.dtype == dtype:
            return tensor
        if tensor.dtype != "float64":
            raise InputError(f"{name} must be of {' or '.join(sorted({dtype, 'float64'}))}, not {tensor.dtype}")
        size = math.prod(tensor.shape)
        widened = _core.DeviceMemory(self.device, size * np.dtype(dtype).itemsize, tensor)
        widened.widen(tensor.address, size, stream)
        return Borrowed(widened.address(), tensor.shape, dtype, True, widened)

    def _borrow_output(self, given: Any, layout: Layout, count: int, stream: int) -> Borrowed:
        tensor, shape = borrow(given, layout.name, self.device, stream, is_written=True), (count, *layout.shape)
        if (tensor.shape, tensor.dtype) != (shape, layout.dtype):
            raise InputError(
                f"{layout.name} must be of {layout.dtype} with the shape {shape}, and is of {tensor.dtype} with "
                f"{tensor.shape}"
            )
        return tensor
