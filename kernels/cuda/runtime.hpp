// Checked calls of the CUDA runtime, and owners of what they create.
#pragma once

#include <cuda_runtime_api.h>

#include <memory>
#include <string>
#include <vector>

#include "kernels/cuda/driver.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {

inline void check_cuda(cudaError_t status, const char* doing) {
    if (status == cudaSuccess) return;
    static_cast<void>(cudaGetLastError());  // or a later call would report it again
    if (status == cudaErrorMemoryAllocation) throw DeviceError(std::string("out of device memory while ") + doing);
    throw DeviceError(std::string("CUDA failed while ") + doing + ": " + cudaGetErrorString(status));
}

inline int device_attribute(cudaDeviceAttr attribute, int device) {
    int value = 0;
    check_cuda(cudaDeviceGetAttribute(&value, attribute, device), "querying the device");
    return value;
}

inline std::size_t free_device_bytes() {
    std::size_t free_bytes = 0;
    std::size_t total_bytes = 0;
    check_cuda(cudaMemGetInfo(&free_bytes, &total_bytes), "querying the device's memory");
    return free_bytes;
}

inline int current_device() {
    int device = 0;
    check_cuda(cudaGetDevice(&device), "querying the device");
    return device;
}

/// Makes a device's primary context current, and gives the caller's context back afterwards. A thread that had none
/// gets none, since selecting its default device again would create a context there.
class DeviceScope {
public:
    explicit DeviceScope(int device)
        : set_context_(PATHWARP_DRIVER(cuCtxSetCurrent)), release_(PATHWARP_DRIVER(cuDevicePrimaryCtxRelease)) {
        constexpr const char* kDoing = "selecting the device";
        // This makes the runtime hold the context, so that it outlives the scope.
        check_cuda(cudaInitDevice(device, 0, 0), kDoing);
        check_driver(PATHWARP_DRIVER(cuCtxGetCurrent)(&previous_), kDoing);
        check_driver(PATHWARP_DRIVER(cuDeviceGet)(&device_, device), kDoing);
        CUcontext primary = nullptr;
        check_driver(PATHWARP_DRIVER(cuDevicePrimaryCtxRetain)(&primary, device_), kDoing);
        check_driver(set_context_(primary), kDoing);
    }
    DeviceScope(const DeviceScope&) = delete;
    DeviceScope& operator=(const DeviceScope&) = delete;
    ~DeviceScope() {
        static_cast<void>(set_context_(previous_));
        static_cast<void>(release_(device_));
    }

private:
    decltype(&cuCtxSetCurrent) set_context_;
    decltype(&cuDevicePrimaryCtxRelease) release_;
    CUdevice device_ = 0;
    CUcontext previous_ = nullptr;
};

/// Releases on the owner's device, for the same reason. Nothing can be done about a failure.
template <auto kRelease>
struct Releaser {
    template <class Handle>
    void operator()(Handle handle) const try {
        const DeviceScope scope(device);
        static_cast<void>(kRelease(handle));
    } catch (const DeviceError&) {
        return;
    }

    int device;
};

/// Takes over what has been created on the current device.
template <class Owner>
Owner own(typename Owner::pointer handle) {
    return Owner(handle, {current_device()});
}

using OwnedStream = std::unique_ptr<CUstream_st, Releaser<cudaStreamDestroy>>;
using OwnedEvent = std::unique_ptr<CUevent_st, Releaser<cudaEventDestroy>>;

inline OwnedStream make_stream() {
    cudaStream_t stream = nullptr;
    check_cuda(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    return own<OwnedStream>(stream);
}

inline OwnedEvent make_event(unsigned flags) {
    cudaEvent_t event = nullptr;
    check_cuda(cudaEventCreateWithFlags(&event, flags), "creating an event");
    return own<OwnedEvent>(event);
}

inline OwnedEvent record_event(cudaStream_t stream) {
    OwnedEvent event = make_event(cudaEventDefault);
    check_cuda(cudaEventRecord(event.get(), stream), "recording an event");
    return event;
}

inline void copy_bytes(void* to, const void* from, std::size_t bytes, cudaStream_t stream) {
    if (bytes > 0) check_cuda(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream), "copying");
}

inline void wait_for(cudaStream_t stream) { check_cuda(cudaStreamSynchronize(stream), "running the kernels"); }

/// Uninitialised memory on the current device, which grows as needed.
template <class T>
class DeviceBuffer {
public:
    T* data() const { return memory_.get(); }

    /// Growing loses the content.
    T* reserve(std::size_t count) {
        if (count <= capacity_) return data();
        memory_.reset();
        capacity_ = 0;
        void* memory = nullptr;
        check_cuda(cudaMalloc(&memory, count * sizeof(T)), "allocating a buffer");
        memory_ = own<decltype(memory_)>(static_cast<T*>(memory));
        capacity_ = count;
        return data();
    }

    template <class Host>
    T* upload(const std::vector<Host>& values, cudaStream_t stream) {
        static_assert(sizeof(Host) == sizeof(T));
        if (values.empty()) return data();
        check_cuda(cudaMemcpyAsync(reserve(values.size()), values.data(), values.size() * sizeof(T),
                                   cudaMemcpyHostToDevice, stream),
                   "copying to the device");
        return data();
    }

    /// Fills `values` once the stream has been waited for.
    template <class Host>
    void download(std::vector<Host>& values, cudaStream_t stream) const {
        static_assert(sizeof(Host) == sizeof(T));
        if (values.empty()) return;
        check_cuda(cudaMemcpyAsync(values.data(), data(), values.size() * sizeof(T), cudaMemcpyDeviceToHost, stream),
                   "copying from the device");
    }

private:
    std::unique_ptr<T, Releaser<cudaFree>> memory_;
    std::size_t capacity_ = 0;
};

/// Copies of the host's vectors on the current device.
class DeviceCopies {
public:
    /// Gives null for an empty vector.
    template <class T>
    const T* upload(const std::vector<T>& values, cudaStream_t stream) {
        if (used_ == buffers_.size()) buffers_.emplace_back();
        char* const copy = buffers_[used_++].reserve(values.size() * sizeof(T));
        copy_bytes(copy, values.data(), values.size() * sizeof(T), stream);
        return values.empty() ? nullptr : reinterpret_cast<const T*>(copy);
    }

    /// The next copies take the places of the earlier ones.
    void rewind() { used_ = 0; }

private:
    std::vector<DeviceBuffer<char>> buffers_;
    std::size_t used_ = 0;
};

}  // namespace pathwarp
