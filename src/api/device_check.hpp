// Runs every kernel on a device, and compares its results with the CPU's.
#pragma once

#include <functional>
#include <string>

#include "kernels/cuda/devices.hpp"

namespace pathwarp {

struct DeviceCheck {
    std::string name;
    KernelChoice kernel;
    /// This is empty if the results agree, and else says how they differ, or what has failed.
    std::string fault = {};
    /// The device's time includes compiling or loading its kernels.
    double device_seconds = 0;
    double cpu_seconds = 0;
};

struct CudaVersions {
    std::string driver;
    std::string runtime;
};

CudaVersions cuda_versions();

/// Reports each check when it ends. One that fails does not stop the others.
void check_device(const Device& device, const std::function<void(const DeviceCheck&)>& report);

}  // namespace pathwarp
