// A kernel that is ready to track the paths of one program on one device.
#pragma once

#include "kernels/cuda/devices.hpp"
#include "kernels/cuda/runtime.hpp"
#include "kernels/path_queue.hpp"

namespace pathwarp {

class TrackingKernel {
public:
    virtual ~TrackingKernel() = default;

    /// Only enqueues: it neither allocates, nor waits, nor copies. The queue's `next` must be 0 by then.
    virtual void launch(const PathQueue& queue, const TrackSettings& settings, cudaStream_t stream) const = 0;

    /// How many paths the device works on at once.
    virtual unsigned resident_paths() const = 0;

    /// This says why it runs in place of a faster kernel, if it does.
    std::string fallback;
};

// The job's device must be current in each of these.

std::unique_ptr<TrackingKernel> make_interpreting_kernel(const CudaJob& job);

/// Gives null if the kernel is not in the cache and may not be compiled.
std::unique_ptr<TrackingKernel> make_generated_kernel(const CudaJob& job, bool may_compile);

/// Makes the interpreting or the generated kernel, as the job asks.
std::unique_ptr<TrackingKernel> make_tracking_kernel(const CudaJob& job);

}  // namespace pathwarp
