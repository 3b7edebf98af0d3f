#include "device_memory.hpp"

#include <cuda.h>
#include <dlfcn.h>

namespace pathwarp::python {
namespace {

void check(cudaError_t status, const std::string& doing) {
    if (status == cudaSuccess) return;
    static_cast<void>(cudaGetLastError());  // A later call would report it again.
    throw DeviceError("CUDA failed while " + doing + ": " + cudaGetErrorString(status));
}

/// It is -1 where CUDA does not work, which a solver's constructor then explains.
int current_device() {
    int device = -1;
    if (cudaGetDevice(&device) != cudaSuccess) static_cast<void>(cudaGetLastError());
    return device;
}

int device_count() {
    int count = 0;
    if (cudaGetDeviceCount(&count) != cudaSuccess) static_cast<void>(cudaGetLastError());
    return count;
}

template <class Function>
Function* driver_function(const char* name) {
    void* function = dlsym(RTLD_DEFAULT, name);
    if (function == nullptr) {
        if (void* driver = dlopen("libcuda.so.1", RTLD_LAZY)) function = dlsym(driver, name);
    }
    if (function == nullptr) throw DeviceError("cannot load the NVIDIA driver");
    return reinterpret_cast<Function*>(function);
}

/// Runs a call on the device without the GIL. The caller gets its context back from the driver, since selecting a
/// device that it never used would create a context there.
template <class Call>
void on_device(int device, const std::string& doing, const Call& call) {
    static auto* const get_context = driver_function<decltype(cuCtxGetCurrent)>("cuCtxGetCurrent");
    static auto* const set_context = driver_function<decltype(cuCtxSetCurrent)>("cuCtxSetCurrent");
    const ReleasedGil released;
    CUcontext previous = nullptr;
    static_cast<void>(get_context(&previous));
    cudaError_t status = cudaSetDevice(device);
    if (status == cudaSuccess) status = call();
    static_cast<void>(set_context(previous));
    check(status, doing);
}

/// Nothing can be done about a failure in a destructor.
template <class Call>
void release_on_device(int device, const Call& call) try {
    on_device(device, "freeing", call);
} catch (const DeviceError&) {
    return;
}

class DeviceMemory {
public:
    /// `source` is what kernels read while they write this memory, so it is kept until they have ended.
    DeviceMemory(int device, std::size_t bytes, nb::object source) : device_(device), source_(std::move(source)) {
        on_device(device, "allocating a tensor", [&] { return cudaMalloc(&data_, std::max<std::size_t>(bytes, 1)); });
    }
    DeviceMemory(const DeviceMemory&) = delete;
    DeviceMemory& operator=(const DeviceMemory&) = delete;
    /// Any stream may still use it, so this waits for them all.
    ~DeviceMemory() {
        release_on_device(device_, [&] { return cudaDeviceSynchronize(), cudaFree(data_); });
    }

    Address address() const { return reinterpret_cast<Address>(data_); }

    /// Gives an object with __dlpack__, which keeps this one alive.
    nb::object view(const std::vector<std::size_t>& shape, const std::string& type) const {
        const nb::dlpack::dtype dtype = type == "int32"     ? nb::dtype<std::int32_t>()
                                        : type == "float64" ? nb::dtype<double>()
                                                            : nb::dtype<std::complex<double>>();
        return nb::ndarray<nb::array_api>(data_, shape.size(), shape.data(), nb::find(this), nullptr, dtype,
                                          nb::device::cuda::value, device_)
            .cast();
    }

    /// Fills it with complex numbers, whose real parts are the given doubles.
    void widen(Address reals, std::size_t count, Address handle) const {
        if (count == 0) return;
        cudaStream_t stream = pointer_to<CUstream_st>(handle);
        on_device(device_, "clearing a tensor",
                  [&] { return cudaMemsetAsync(data_, 0, count * sizeof(double2), stream); });
        on_device(device_, "copying real parameters", [&] {
            return cudaMemcpy2DAsync(data_, sizeof(double2), pointer_to<double>(reals), sizeof(double), sizeof(double),
                                     count, cudaMemcpyDefault, stream);
        });
    }

private:
    int device_;
    nb::object source_;
    void* data_ = nullptr;
};

/// Marks the work that a stream has been given so far.
class Event {
public:
    explicit Event(int device) : device_(device) {
        on_device(device, "creating an event",
                  [&] { return cudaEventCreateWithFlags(&event_, cudaEventDisableTiming); });
    }
    Event(const Event&) = delete;
    Event& operator=(const Event&) = delete;
    ~Event() {
        release_on_device(device_, [&] { return cudaEventDestroy(event_); });
    }

    void record(Address stream) const {
        on_device(device_, "recording an event",
                  [&] { return cudaEventRecord(event_, pointer_to<CUstream_st>(stream)); });
    }

    void precede(Address stream) const {
        on_device(device_, "ordering two streams",
                  [&] { return cudaStreamWaitEvent(pointer_to<CUstream_st>(stream), event_); });
    }

private:
    int device_;
    cudaEvent_t event_ = nullptr;
};

void synchronize(int device, Address stream) {
    on_device(device, "running the kernels", [&] { return cudaStreamSynchronize(pointer_to<CUstream_st>(stream)); });
}

std::string name_of(nb::dlpack::dtype type) {
    constexpr std::array kKinds{"int", "uint", "float", "handle", "bfloat", "complex", "bool"};
    if (type.lanes != 1 || type.code >= kKinds.size()) return "another type";
    return kKinds.at(type.code) + std::to_string(type.bits);
}

/// Consumes a DLPack capsule. Gives nothing if it is none, or is read-only where `Tensor` is not.
template <class Tensor>
nb::object import_tensor(nb::handle capsule) {
    auto tensor = std::make_unique<Tensor>();
    if (!nb::try_cast(capsule, *tensor, /*convert=*/false)) return nb::none();
    const std::vector<std::int64_t> shape(tensor->shape_ptr(), tensor->shape_ptr() + tensor->ndim());
    bool is_contiguous = true;
    std::int64_t stride = 1;
    for (std::size_t k = shape.size(); k-- > 0; stride *= shape[k])
        is_contiguous = is_contiguous && (shape[k] == 1 || tensor->stride(k) == stride);
    const Tensor& seen = *tensor;
    const nb::capsule owner(tensor.release(), [](void* held) noexcept { delete static_cast<Tensor*>(held); });
    return fields("address"_a = reinterpret_cast<Address>(seen.data()), "shape"_a = nb::tuple(nb::cast(shape)),
                  "dtype"_a = name_of(seen.dtype()), "is_contiguous"_a = is_contiguous || seen.size() == 0,
                  "owner"_a = owner);
}

}  // namespace

void bind_device_memory(nb::module_& module) {
    module.def("current_device", current_device)
        .def("device_count", device_count)
        .def("synchronize", synchronize)
        .def("import_input", import_tensor<nb::ndarray<nb::ro>>)
        .def("import_output", import_tensor<nb::ndarray<>>);
    nb::class_<DeviceMemory>(module, "DeviceMemory")
        .def(nb::init<int, std::size_t, nb::object>())
        .def("address", &DeviceMemory::address)
        .def("view", &DeviceMemory::view)
        .def("widen", &DeviceMemory::widen);
    nb::class_<Event>(module, "Event")
        .def(nb::init<int>())
        .def("record", &Event::record)
        .def("precede", &Event::precede);
}

}  // namespace pathwarp::python
