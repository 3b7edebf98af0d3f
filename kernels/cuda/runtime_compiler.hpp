// NVRTC, loaded on first use, because loading it takes longer than many whole jobs.
#pragma once

#include <string>

namespace pathwarp {

enum class KernelForm { machine_code, ptx };

/// Compiles for one architecture, such as 80. Throws a DeviceError.
std::string compile_kernel(const std::string& source, int architecture, KernelForm form = KernelForm::machine_code);

}  // namespace pathwarp
