// Checked calls of the CUDA runtime, and owners of what they create.
#pragma once

#include <cuda_runtime_api.h>

#include <memory>
#include <string>
#include <vector>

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

/// Makes a device current, and gives the caller's back afterwards.
class DeviceScope {
public:
    explicit DeviceScope(int device) {
        check_cuda(cudaGetDevice(&previous_), "querying the device");
        check_cuda(cudaSetDevice(device), "selecting the device");
    }
    DeviceScope(const DeviceScope&) = delete;
    DeviceScope& operator=(const DeviceScope&) = delete;
    ~DeviceScope() { static_cast<void>(cudaSetDevice(previous_)); }

private:
    int previous_ = 0;
};

/// Nothing can be done about a failed release.
template <auto kRelease>
struct Releaser {
    template <class Handle>
    void operator()(Handle handle) const {
        static_cast<void>(kRelease(handle));
    }
};

using OwnedStream = std::unique_ptr<CUstream_st, Releaser<cudaStreamDestroy>>;
using OwnedEvent = std::unique_ptr<CUevent_st, Releaser<cudaEventDestroy>>;
using OwnedLibrary = std::unique_ptr<CUlib_st, Releaser<cudaLibraryUnload>>;

inline OwnedStream make_stream() {
    cudaStream_t stream = nullptr;
    check_cuda(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    return OwnedStream(stream);
}

inline OwnedEvent record_event(cudaStream_t stream) {
    cudaEvent_t event = nullptr;
    check_cuda(cudaEventCreate(&event), "creating an event");
    OwnedEvent owned(event);
    check_cuda(cudaEventRecord(event, stream), "recording an event");
    return owned;
}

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
        memory_.reset(static_cast<T*>(memory));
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

}  // namespace pathwarp
