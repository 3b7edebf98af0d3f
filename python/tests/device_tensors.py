"""A small stand-in for PyTorch or CuPy, on the CUDA runtime or the simulator that is loaded in its place."""

import ctypes
from ctypes import byref, c_size_t, c_void_p
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pathwarp

COPY_BY_POINTERS = 4
runtime = ctypes.CDLL(None)
IS_SIMULATED = hasattr(runtime, "cudaMalloc")
if not IS_SIMULATED:
    runtime = ctypes.CDLL(str(Path(pathwarp.__file__).with_name("libpathwarp.so")))


def call(name, *arguments):
    assert getattr(runtime, name)(*arguments) == 0, name


def created(name, *arguments):
    handle = c_void_p()
    call(name, byref(handle), *arguments)
    return handle


def count_of(name):
    count = ctypes.c_int()
    if hasattr(runtime, name):
        getattr(runtime, name)(byref(count))
    return count.value


def free_bytes():
    free, total = c_size_t(), c_size_t()
    call("cudaMemGetInfo", byref(free), byref(total))
    return free.value


def new_stream():
    return created("cudaStreamCreateWithFlags", 1)


class DLTensor(ctypes.Structure):
    _fields_ = [
        ("data", c_void_p),
        ("device_type", ctypes.c_int32),
        ("device_id", ctypes.c_int32),
        ("ndim", ctypes.c_int32),
        ("code", ctypes.c_uint8),
        ("bits", ctypes.c_uint8),
        ("lanes", ctypes.c_uint16),
        ("shape", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.POINTER(ctypes.c_int64)),
        ("byte_offset", ctypes.c_uint64),
    ]


def tensor_in(capsule):
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    pointer = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, ctypes.c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
    return DLTensor.from_address(pointer(capsule, name) + (32 if name == b"dltensor_versioned" else 0))


class DeviceArray:
    """`layout` is a NumPy array at the device's address. It is never read, and only makes the capsules."""

    def __init__(self, values):
        values = np.ascontiguousarray(values)
        self.device, self.streams = count_of("cudaGetDevice"), []
        address = created("cudaMalloc", c_size_t(max(1, values.nbytes)))
        call("cudaMemcpy", address, c_void_p(values.ctypes.data), c_size_t(values.nbytes), COPY_BY_POINTERS)
        interface = values.__array_interface__ | {"data": (address.value, False)}
        self.layout = np.asarray(SimpleNamespace(__array_interface__=interface))

    def __dlpack_device__(self):
        return 2, self.device

    def __dlpack__(self, *, stream=None, max_version=None):
        self.streams.append(stream)
        capsule = self.layout.__dlpack__(max_version=max_version)
        tensor = tensor_in(capsule)
        tensor.device_type, tensor.device_id = self.__dlpack_device__()
        return capsule


def to_host(source, **keywords):
    capsule = source.__dlpack__(**keywords)
    tensor = tensor_in(capsule)
    assert (tensor.device_type, tensor.device_id) == source.__dlpack_device__()
    dtype = {0: "int", 2: "float", 5: "complex"}[tensor.code] + str(tensor.bits)
    host = np.empty(tensor.shape[: tensor.ndim], dtype)
    call("cudaDeviceSynchronize")
    address = c_void_p(tensor.data + tensor.byte_offset)
    call("cudaMemcpy", c_void_p(host.ctypes.data), address, c_size_t(host.nbytes), COPY_BY_POINTERS)
    return host
