#include "kernels/cuda/devices.hpp"

#include <fmt/format.h>

#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

DeviceList find_devices() try {
    constexpr int kOldestArchitecture = 75;
    DeviceList list{{}, "no CUDA device was found"};
    int count = 0;
    if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaErrorNoDevice)
        check_cuda(status, "looking for devices");
    for (int index = 0; index < count; ++index) {
        cudaDeviceProp found{};
        check_cuda(cudaGetDeviceProperties(&found, index), "querying a device");
        const Device device{index,
                            found.name,
                            10 * found.major + found.minor,
                            found.multiProcessorCount,
                            found.totalGlobalMem,
                            1e3 * device_attribute(cudaDevAttrClockRate, index),
                            device_attribute(cudaDevAttrSingleToDoublePrecisionPerfRatio, index)};
        if (device.architecture >= kOldestArchitecture) {
            list.usable.push_back(device);
        } else {
            list.has_unusable = true;
            list.why_none =
                fmt::format("{} is sm_{}, older than sm_{}", device.name, device.architecture, kOldestArchitecture);
        }
    }
    return list;
} catch (const DeviceError& error) {
    int driver = 0;
    const bool has_driver = cudaDriverGetVersion(&driver) == cudaSuccess && driver > 0;
    return {{}, has_driver ? error.what() : "no NVIDIA driver is installed", has_driver};
}

}  // namespace pathwarp
