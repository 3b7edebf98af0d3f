import gc
import sys
import weakref
from contextlib import nullcontext
from ctypes import byref, c_ulonglong, c_void_p
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pathwarp
import pytest
from device_tensors import IS_SIMULATED, DeviceArray, call, count_of, created, free_bytes, new_stream, runtime, to_host
from numpy.testing import assert_allclose, assert_array_equal
from pathwarp.cuda import BatchCoverage, BatchSolver, PathStatus

pytestmark = pytest.mark.skipif(count_of("cudaGetDeviceCount") == 0, reason="There is no device and no simulator.")
simulated = pytest.mark.skipif(not IS_SIMULATED, reason="This needs the simulator.")
CUBIC = "x^3 + a*x + b"
SMALL = {"workspace_bytes": 1 << 20}


@pytest.fixture(scope="module")
def cubic():
    return BatchSolver(CUBIC, "a b", compile=False, **SMALL)


def blank_outputs(count):
    return DeviceArray(np.zeros((count, 3, 1), complex)), DeviceArray(np.full((count, 3), -1, np.int32))


def sorted_roots(points):
    return np.sort_complex(to_host(points)[..., 0].round(11))


@pytest.mark.parametrize("is_complex", [False, True])
def test_roots_are_those_of_numpy(cubic, is_complex):
    values = np.random.default_rng(3).normal(size=(20, 2, 2)) @ [1, 1j if is_complex else 1]
    batch = cubic.enqueue(DeviceArray(values))
    assert cubic.rescue(batch) == (0, 0)
    assert repr(batch.points) == "Tensor(shape=(20, 3, 1), dtype=complex128, device=0)"
    assert_allclose(sorted_roots(batch.points), [np.sort_complex(np.roots([1, 0, *row]).round(11)) for row in values])
    assert (to_host(batch.statuses, max_version=(1, 0)) == PathStatus.CONVERGED).all()
    assert to_host(cubic.enqueue(DeviceArray(values[:0])).points).shape == (0, 3, 1)


def test_the_extra_compiles_a_kernel_that_certifies(tmp_path, monkeypatch):
    monkeypatch.setenv("PATHWARP_CACHE", str(tmp_path))
    solver = BatchSolver("x^2 = a", "a", certify=True, **SMALL)
    assert f"{sys.prefix}/" in next(
        line for line in Path("/proc/self/maps").read_text().splitlines() if "libnvrtc" in line
    )
    batch = solver.enqueue(DeviceArray([4.0, 9.0]))
    assert_array_equal(sorted_roots(batch.points), [[-2, 2], [-3, 3]])
    assert (to_host(batch.statuses) == PathStatus.CERTIFIED).all()


@pytest.mark.parametrize("stream", [None, 2])
def test_rescue_writes_into_the_callers_tensors(cubic, stream):
    out = blank_outputs(3)
    batch = cubic.enqueue(DeviceArray([[-7.0, 6], [-3, 2], [np.nan, 1]]), out=out, stream=stream)
    assert batch.points is out[0] and batch.statuses is out[1]
    with pytest.warns(pathwarp.IncompleteWarning, match="1 of 3"):
        assert cubic.rescue(batch) == (2, 1)
    assert [[PathStatus(status).name for status in row] for row in to_host(out[1])[1:]] == [
        ["CONVERGED", "SINGULAR", "NO_ROOT"],
        ["DOUBTFUL"] * 3,
    ]
    assert_allclose(to_host(out[0])[1, :, 0], [-2, 1, np.nan])


def test_all_work_goes_to_the_callers_stream_and_nothing_waits(cubic):
    # A capture fails on an allocation or a wait, and work for another stream would run before the graph does.
    stream, graph, out = new_stream(), c_void_p(), blank_outputs(1)
    values = DeviceArray(np.array([[-7, 6]], complex))
    call("cudaStreamBeginCapture", stream, 0)
    cubic.enqueue(values, out=out, stream=stream.value)
    call("cudaStreamEndCapture", stream, byref(graph))
    assert values.streams == out[0].streams == out[1].streams == [stream.value]
    assert (to_host(out[1]) == -1).all()
    call("cudaGraphLaunch", created("cudaGraphInstantiate", graph, c_ulonglong(0)), stream)
    assert_array_equal(sorted_roots(out[0]), [[-3, 1, 2]])


@simulated
def test_the_consumers_stream_waits_for_a_result(cubic):
    # A stream that is being captured may not wait for outside work, which shows where the wait goes.
    batch = cubic.enqueue(DeviceArray([[-7.0, 6]]), stream=new_stream().value)
    consumer = new_stream()
    call("cudaStreamBeginCapture", consumer, 0)
    kept = [batch.points.__dlpack__(stream=stream) for stream in (-1, None, new_stream().value)]
    with pytest.raises(pathwarp.DeviceError, match="ordering two streams"):
        batch.points.__dlpack__(stream=consumer.value)
    assert runtime.cudaStreamEndCapture(consumer, byref(c_void_p())) != 0 and len(kept) == 3
    runtime.cudaGetLastError()


def test_kinds_of_streams(cubic, monkeypatch):
    values, handle = DeviceArray([[-7.0, 6]]), new_stream().value
    described = SimpleNamespace(__cuda_stream__=lambda: (0, handle))
    for stream in (None, 0, SimpleNamespace(cuda_stream=handle), SimpleNamespace(ptr=handle), described):
        cubic.enqueue(values, stream=stream)
    for name, kind, getter in (("torch", "Tensor", "current_stream"), ("cupy", "ndarray", "get_current_stream")):
        with monkeypatch.context() as patch:
            cuda = SimpleNamespace(device=nullcontext, **{getter: lambda device: described})
            patch.setitem(sys.modules, name, SimpleNamespace(cuda=cuda, **{kind: DeviceArray}))
            cubic.enqueue(values)
    assert values.streams == [1, 1] + [handle] * 5


@simulated
def test_memory_stays_as_long_as_it_is_used(cubic):
    values = DeviceArray(np.array([[-7, 6]] * 4, complex))
    source, free = weakref.ref(values.layout), free_bytes()
    gc.disable()
    try:
        batch = cubic.enqueue(values)
        cubic.rescue(batch)
        capsule = batch.points.__dlpack__()
        del values, batch
        assert source() is not None and free_bytes() < free
        del capsule
        assert source() is None and free_bytes() >= free
    finally:
        gc.enable()


def test_placements_are_those_of_the_host():
    family = {"degree": 2, "interval": (0, 1), "vehicles": 2}
    coefficients = np.array([[1.0, 2, 3], [1, 0, 0], [-1, 0, 0]])
    solver = BatchCoverage(**family, compile=False, **SMALL)
    batch = solver.enqueue(DeviceArray(coefficients), stream=new_stream().value)
    assert solver.rescue(batch) == (1, 0)
    host = pathwarp.CoverageSolver(**family, backend="cpu").solve(coefficients[:2])
    assert_allclose(to_host(batch.positions), [*host.positions, [np.nan] * 2], rtol=1e-12)
    assert_allclose(to_host(batch.costs), [*host.costs, np.nan], rtol=1e-12)
    assert to_host(batch.statuses).tolist() == [0, 0, pathwarp.PlacementStatus.INADMISSIBLE]


def test_single_jobs_run_on_the_device():
    roots = pathwarp.solve("x^2 + y^2 = 5; x*y = 2", backend="cuda")
    assert (roots.report.backend, roots.points.tolist()) == ("cuda", [[-2, -1], [-1, -2], [1, 2], [2, 1]])
    best = pathwarp.cover("1 + x", interval=(0, 1), vehicles=1, devices="all")
    assert (best.report.backend, best.positions.tolist()) == ("cuda", [5 / 9])


@pytest.mark.skipif(count_of("cudaGetDeviceCount") < 2, reason="This needs two devices.")
def test_a_second_device(cubic):
    call("cudaSetDevice", 1)
    try:
        solver, values = BatchSolver(CUBIC, "a b", compile=False, **SMALL), DeviceArray([[-7.0, 6]])
    finally:
        call("cudaSetDevice", 0)
    batch = solver.enqueue(values)
    assert (batch.points.__dlpack_device__(), count_of("cudaGetDevice")) == ((2, 1), 0)
    assert_array_equal(sorted_roots(batch.points), [[-3, 1, 2]])
    with pytest.raises(ValueError, match="on device 1, and the solver on device 0"):
        cubic.enqueue(values)
    with pytest.raises(ValueError, match="another solver"):
        cubic.rescue(batch)


def test_refusals(cubic):
    values, transposed = DeviceArray(np.ones((2, 2), complex)), DeviceArray(np.ones((2, 2)))
    transposed.layout = transposed.layout.T
    points, statuses = blank_outputs(2)
    frozen, inside = blank_outputs(2)[0], DeviceArray([0])
    frozen.layout.flags.writeable = False
    inside.layout = points.layout.ravel()[:4].reshape(2, 2)
    for given, out, kind, message in [
        (np.ones((2, 2)), None, ValueError, "not on a CUDA device"),
        ([[1, 2]], None, TypeError, "__dlpack__"),
        (DeviceArray(np.ones((2, 3))), None, ValueError, r"shape \(n, 2\)"),
        (DeviceArray(np.ones((2, 2), "f4")), None, ValueError, "complex128 or float64, not float32"),
        (transposed, None, ValueError, "contiguous"),
        (values, points, TypeError, r"\(points, statuses\)"),
        (values, (statuses, points), ValueError, "points must be of complex128"),
        (values, blank_outputs(1), ValueError, r"shape \(2, 3, 1\)"),
        (values, (frozen, statuses), ValueError, "read-only"),
        (inside, (points, statuses), ValueError, "overlap"),
    ]:
        with pytest.raises(kind, match=message):
            cubic.enqueue(given, out=out)
    with pytest.raises(TypeError, match="stream"):
        cubic.enqueue(values, stream="default")


def test_the_unknowns_take_the_callers_order():
    solver = BatchSolver("x = a; y = 2", "a", variables="y x", compile=False, **SMALL)
    assert_allclose(to_host(solver.enqueue(DeviceArray([5.0])).points), [[[2, 5]]])


def test_a_batch_keeps_its_stream(cubic):
    class Stream:
        ptr = new_stream().value

    stream = Stream()
    batch, kept = cubic.enqueue(DeviceArray([[-7.0, 6]]), stream=stream), weakref.ref(stream)
    del stream
    assert kept() is not None and cubic.rescue(batch) == (0, 0)


@simulated
def test_a_result_that_is_written_again_is_waited_for_again(cubic):
    # Only a wait for work of the same capture is allowed within one.
    values, stream = DeviceArray(np.array([[-7, 6]], complex)), new_stream()
    first = cubic.enqueue(values)
    with pytest.MonkeyPatch.context() as patch:
        export = pathwarp.cuda.Tensor.__dlpack__
        patch.setattr(pathwarp.cuda.Tensor, "__dlpack__", lambda self, **ignored: export(self, stream=-1))
        call("cudaStreamBeginCapture", stream, 0)
        second = cubic.enqueue(values, out=(first.points, first.statuses), stream=stream.value)
    second.points.__dlpack__(stream=stream.value)
    call("cudaStreamEndCapture", stream, byref(c_void_p()))
