#include "kernels/cuda/devices.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {

DeviceList find_devices() { return {{}, "pathwarp was built without the CUDA Toolkit"}; }

std::unique_ptr<Engine> make_cuda_engine(const CudaJob& /*job*/) { throw DeviceError(find_devices().why_none); }

}  // namespace pathwarp
