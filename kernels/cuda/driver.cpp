#include "kernels/cuda/driver.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "pathwarp/errors.hpp"

namespace pathwarp {

void* find_driver_function(const char* name) {
    // A preloaded library can stand in for a function, as it could for a linked one.
    if (void* function = dlsym(RTLD_DEFAULT, name)) return function;
    static void* const library = dlopen("libcuda.so.1", RTLD_LAZY);
    void* function = library == nullptr ? nullptr : dlsym(library, name);
    if (function == nullptr) throw DeviceError(fmt::format("cannot find {} in libcuda.so.1, the NVIDIA driver", name));
    return function;
}

void check_driver(CUresult status, const char* doing) {
    if (status == CUDA_SUCCESS) return;
    if (status == CUDA_ERROR_OUT_OF_MEMORY) throw DeviceError(fmt::format("out of device memory while {}", doing));
    const char* text = nullptr;
    PATHWARP_DRIVER(cuGetErrorString)(status, &text);
    throw DeviceError(fmt::format("CUDA failed while {}: {}", doing, text == nullptr ? "unknown error" : text));
}

}  // namespace pathwarp
