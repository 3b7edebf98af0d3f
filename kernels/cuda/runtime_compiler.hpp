// NVRTC, loaded on first use, because loading it takes longer than many whole jobs.
#pragma once

#include <string>

namespace pathwarp {

/// Compiles for one architecture, such as 80. Throws a DeviceError.
std::string compile_kernel(const std::string& source, int architecture);

}  // namespace pathwarp
