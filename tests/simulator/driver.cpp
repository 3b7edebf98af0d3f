// The driver API: contexts and modules.
#include <cuda.h>

#include "device.hpp"

using namespace cudasim;

namespace {

// The two APIs number their errors alike.
CUresult as_driver_result(cudaError_t error) { return static_cast<CUresult>(error); }

// The driver's calls leave the runtime's last error alone, and do not select a context by themselves.
template <class F>
CUresult through_runtime(F call) {
    if (!has_context) return CUDA_ERROR_INVALID_CONTEXT;
    const cudaError_t earlier = last_error;
    const cudaError_t error = call();
    last_error = earlier;
    return as_driver_result(error);
}

std::map<int, char> context_handles;

}  // namespace

extern "C" {

CUresult cuGetErrorString(CUresult error, const char** text) {
    return *text = cudaGetErrorString(static_cast<cudaError_t>(error)), CUDA_SUCCESS;
}

CUresult cuDeviceGet(CUdevice* device, int index) { return *device = index, CUDA_SUCCESS; }

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
    const Call call;
    call->contexts.insert(device);
    return *context = reinterpret_cast<CUcontext>(&context_handles[device]), CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice) { return CUDA_SUCCESS; }

CUresult cuCtxGetCurrent(CUcontext* context) {
    const Call call;
    return *context = has_context ? reinterpret_cast<CUcontext>(&context_handles[current_device]) : nullptr,
           CUDA_SUCCESS;
}

CUresult cuCtxSetCurrent(CUcontext context) {
    const Call call;
    has_context = context != nullptr;
    current_device = 0;
    for (auto& [device, handle] : context_handles) {
        if (reinterpret_cast<CUcontext>(&handle) == context) current_device = device;
    }
    return CUDA_SUCCESS;
}

CUresult cuModuleLoadData(CUmodule* module, const void* code) {
    if (!has_context) return CUDA_ERROR_INVALID_CONTEXT;
    if (setting("CUDASIM_FAIL_MODULES", 0) != 0) return CUDA_ERROR_INVALID_IMAGE;
    const Call call;
    Image& image = call->images.emplace_back();
    image.data = code;
    image.module();  // now, because the caller may free `code`
    return *module = reinterpret_cast<CUmodule>(&image), CUDA_SUCCESS;
}

CUresult cuModuleUnload(CUmodule) { return CUDA_SUCCESS; }

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
    auto* image = reinterpret_cast<Image*>(module);
    if (!image->module().functions.contains(name)) return CUDA_ERROR_NOT_FOUND;
    return *function = reinterpret_cast<CUfunction>(Call()->add_entry(image, name)), CUDA_SUCCESS;
}

CUresult cuFuncSetAttribute(CUfunction function, CUfunction_attribute attribute, int value) {
    return through_runtime(
        [&] { return cudaFuncSetAttribute(function, static_cast<cudaFuncAttribute>(attribute), value); });
}

CUresult cuOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, CUfunction function, int threads,
                                                     std::size_t shared) {
    return through_runtime(
        [&] { return cudaOccupancyMaxActiveBlocksPerMultiprocessor(blocks, function, threads, shared); });
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                        unsigned block_y, unsigned block_z, unsigned shared, CUstream stream, void** arguments,
                        void**) {
    return through_runtime([&] {
        return cudaLaunchKernel(function, {grid_x, grid_y, grid_z}, {block_x, block_y, block_z}, arguments, shared,
                                stream);
    });
}

}  // extern "C"
