// Allocations and copies of the runtime API.
#include "device.hpp"

using namespace cudasim;

namespace {

std::uint64_t address_of(const void* pointer) { return reinterpret_cast<std::uint64_t>(pointer); }

cudaError_t allocate(void** pointer, std::size_t size, Residence residence) {
    const Call call;
    ++call->blocking_calls;
    if (call->spoil_captures()) return fail(cudaErrorStreamCaptureUnsupported);
    std::size_t available = 0, total = 0;
    cudaMemGetInfo(&available, &total);
    if (residence == Residence::device && size > available) return fail(cudaErrorMemoryAllocation);
    *pointer = size == 0 ? nullptr : reinterpret_cast<void*>(heap().allocate(size, residence, current_device).address);
    return cudaSuccess;
}

void release(const void* pointer) {
    if (pointer != nullptr && !heap().release(address_of(pointer))) die("free of a pointer that is not allocated");
}

std::byte* bytes_at(const void* pointer, std::size_t size) {
    const Allocation* found = heap().find(address_of(pointer));
    if (found == nullptr && !Heap::is_device_address(address_of(pointer))) {
        return static_cast<std::byte*>(const_cast<void*>(pointer));
    }
    if (found == nullptr || !found->holds(address_of(pointer), size)) die("a copy or memset leaves its allocation");
    return found->at(address_of(pointer));
}

void check_side(const void* pointer, bool said_device) {
    const bool on_device = Heap::is_device_address(address_of(pointer));
    const bool pageable = !on_device && heap().find(address_of(pointer)) == nullptr;
    if (said_device ? pageable : on_device) die("the direction of a copy does not match its pointers");
}

char* symbol_address(const void* symbol) {
    const Call call;
    const auto& [image, name] = call->symbols.at(symbol);
    return reinterpret_cast<char*>(image->module().globals.at(name).address);
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** pointer, std::size_t size) { return allocate(pointer, size, Residence::device); }
cudaError_t cudaMallocAsync(void** pointer, std::size_t size, cudaStream_t) { return cudaMalloc(pointer, size); }
cudaError_t cudaMallocManaged(void** pointer, std::size_t size, unsigned) {
    return allocate(pointer, size, Residence::managed);
}
cudaError_t cudaMallocHost(void** pointer, std::size_t size) { return allocate(pointer, size, Residence::pinned); }
cudaError_t cudaHostAlloc(void** pointer, std::size_t size, unsigned) { return cudaMallocHost(pointer, size); }
cudaError_t cudaHostGetDevicePointer(void** device, void* host, unsigned) { return *device = host, cudaSuccess; }

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
    Call()->submit(stream, [=] { release(pointer); });
    return cudaSuccess;
}

cudaError_t cudaFree(void* pointer) { return cudaFreeAsync(pointer, nullptr), cudaDeviceSynchronize(); }
cudaError_t cudaFreeHost(void* pointer) { return cudaFree(pointer); }

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t size, cudaMemcpyKind kind, cudaStream_t stream) {
    if (size == 0) return cudaSuccess;
    const Call call;
    ++call->blocking_calls;
    if (kind != cudaMemcpyDefault) {
        check_side(to, kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice);
        check_side(from, kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice);
    }
    // Pageable memory is read, or written, before the call returns.
    if (heap().find(address_of(from)) == nullptr) {
        const std::byte* first = bytes_at(from, size);
        call->submit(stream, [=, staged = std::vector(first, first + size)] {
            std::memcpy(bytes_at(to, size), staged.data(), size);
        });
    } else {
        call->submit(stream, [=] { std::memmove(bytes_at(to, size), bytes_at(from, size), size); });
    }
    if (heap().find(address_of(to)) == nullptr) call->drain();
    return cudaSuccess;
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t size, cudaMemcpyKind kind) {
    return cudaMemcpyAsync(to, from, size, kind, nullptr), cudaDeviceSynchronize();
}

cudaError_t cudaMemcpy2DAsync(void* to, std::size_t to_pitch, const void* from, std::size_t from_pitch,
                              std::size_t width, std::size_t height, cudaMemcpyKind kind, cudaStream_t stream) {
    if (width > to_pitch || width > from_pitch) return fail(cudaErrorInvalidPitchValue);
    for (std::size_t row = 0; row < height; ++row) {
        cudaMemcpyAsync(static_cast<char*>(to) + row * to_pitch, static_cast<const char*>(from) + row * from_pitch,
                        width, kind, stream);
    }
    return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t size, cudaStream_t stream) {
    if (size != 0) Call()->submit(stream, [=] { std::memset(bytes_at(to, size), value, size); });
    return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int value, std::size_t size) { return cudaMemsetAsync(to, value, size, nullptr); }

cudaError_t cudaGetSymbolAddress(void** pointer, const void* symbol) {
    return *pointer = symbol_address(symbol), cudaSuccess;
}

cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, std::size_t size, std::size_t offset,
                                    cudaMemcpyKind kind, cudaStream_t stream) {
    return cudaMemcpyAsync(symbol_address(symbol) + offset, from, size, kind, stream);
}

cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, std::size_t size, std::size_t offset,
                               cudaMemcpyKind kind) {
    return cudaMemcpy(symbol_address(symbol) + offset, from, size, kind);
}

cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, std::size_t size, std::size_t offset,
                                 cudaMemcpyKind kind) {
    return cudaMemcpy(to, symbol_address(symbol) + offset, size, kind);
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
    const Call call;
    call->use_context();
    *attributes = {};
    const Allocation* found = heap().find(address_of(pointer));
    if (found == nullptr) return cudaSuccess;
    attributes->type = found->residence == Residence::managed  ? cudaMemoryTypeManaged
                       : found->residence == Residence::pinned ? cudaMemoryTypeHost
                                                               : cudaMemoryTypeDevice;
    attributes->device = found->device;
    attributes->devicePointer = const_cast<void*>(pointer);
    if (attributes->type != cudaMemoryTypeDevice) attributes->hostPointer = attributes->devicePointer;
    return cudaSuccess;
}

}  // extern "C"
