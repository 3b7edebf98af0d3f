// A build without the CUDA Toolkit has no device to check.
#include "api/device_check.hpp"

namespace pathwarp {

CudaVersions cuda_versions() { return {"none", "none"}; }

void check_device(const Device& /*device*/, const std::function<void(const DeviceCheck&)>& /*report*/) {}

}  // namespace pathwarp
