// Launches the precompiled kernels.
#pragma once

#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

/// Checks the launch's own status. After <<<>>> there is only the thread's last error, which may be the caller's.
template <class... Parameters, class... Arguments>
void launch_blocks(void (*kernel)(Parameters...), unsigned blocks, unsigned threads, cudaStream_t stream,
                   const Arguments&... arguments) {
    const cudaLaunchConfig_t configuration{blocks, threads, 0, stream, nullptr, 0};
    check_cuda(cudaLaunchKernelEx(&configuration, kernel, arguments...), "launching a kernel");
}

constexpr unsigned kBlockThreads = 128;

__device__ inline unsigned item_index() { return blockIdx.x * kBlockThreads + threadIdx.x; }

/// Gives each item a thread.
template <class... Parameters, class... Arguments>
void launch_for_each(void (*kernel)(Parameters...), unsigned items, cudaStream_t stream,
                     const Arguments&... arguments) {
    if (items > 0) launch_blocks(kernel, (items - 1) / kBlockThreads + 1, kBlockThreads, stream, arguments...);
}

/// CUDA loads a kernel on its first use, which may wait for the device, or fail if the driver is too old for it.
template <class... Kernels>
void load_kernels(Kernels... kernels) {
    cudaFuncAttributes attributes{};
    (check_cuda(cudaFuncGetAttributes(&attributes, kernels), "loading a kernel"), ...);
}

}  // namespace pathwarp
