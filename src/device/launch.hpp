// Launches a kernel with one thread for each item.
#pragma once

#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

constexpr unsigned kBlockThreads = 128;

__device__ inline unsigned item_index() { return blockIdx.x * kBlockThreads + threadIdx.x; }

template <class... Parameters, class... Arguments>
void launch_for_each(void (*kernel)(Parameters...), unsigned items, cudaStream_t stream,
                     const Arguments&... arguments) {
    kernel<<<(items + kBlockThreads - 1) / kBlockThreads, kBlockThreads, 0, stream>>>(arguments...);
    check_cuda(cudaGetLastError(), "launching a kernel of the batch");
}

template <class... Kernels>
void load_kernels(Kernels... kernels) {
    cudaFuncAttributes attributes{};
    (check_cuda(cudaFuncGetAttributes(&attributes, kernels), "loading a kernel"), ...);
}

}  // namespace pathwarp
