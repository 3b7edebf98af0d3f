// A kernel that is ready to track the paths of one program on one device, in floats or in doubles.
#pragma once

#include "kernels/cuda/devices.hpp"
#include "kernels/cuda/runtime.hpp"
#include "kernels/cuda/time_slice.hpp"
#include "kernels/path_queue.hpp"

namespace pathwarp {

struct KernelShape {
    int threads;
    int paths_per_block;
    /// This many blocks fit a multiprocessor.
    int resident_blocks;
    /// Each thread has this many complex cells in global memory, and saves this many coordinates between launches.
    std::size_t global_cells;
    int saved_coordinates;
    bool interprets;
};

/// Its launches share its memory, so they must be on one stream, or otherwise in order.
class TrackingKernel {
public:
    virtual ~TrackingKernel() = default;

    /// Launches until the paths have ended or the flag is set, and waits for the stream.
    void run(PathQueue queue, const TrackSettings& settings, cudaStream_t stream,
             const std::atomic<bool>* cancel) const;
    /// Neither allocates, nor waits, nor copies. It takes as many launches as the work is likely to need, and the last
    /// goes on until all paths have ended.
    void enqueue(PathQueue queue, const TrackSettings& settings, cudaStream_t stream) const;

    /// How many paths the device works on at once.
    unsigned resident_paths() const { return resident_blocks_ * shape_.paths_per_block; }

    /// This says why it runs in place of a faster kernel, if it does.
    std::string fallback;

protected:
    /// Sizes the grid to the device and its free memory, and allocates for it.
    void allocate(const CudaJob& job, const KernelShape& shape);

private:
    virtual void launch(unsigned blocks, const PathQueue& queue, const TrackSettings& settings, const TimeSlice& slice,
                        cudaStream_t stream) const = 0;

    unsigned blocks_for(const PathQueue& queue) const;
    /// Gives the first slice, and points the queue to a counter that is zero.
    TimeSlice begin(PathQueue& queue, cudaStream_t stream) const;

    KernelShape shape_{};
    Device device_;
    unsigned resident_blocks_ = 0;
    /// A multiprocessor takes about so many ticks for each path's cycle.
    double cycle_ticks_ = 0;
    /// These are the queue's counter and the slice's flag.
    DeviceBuffer<unsigned> counters_;
    DeviceBuffer<unsigned> paths_;
    DeviceBuffer<char> numbers_;
    DeviceBuffer<char> cells_;
};

// The job's device must be current in each of these.

std::unique_ptr<TrackingKernel> make_interpreting_kernel(const CudaJob& job);

/// Gives null if the kernel is not in the cache and may not be compiled.
std::unique_ptr<TrackingKernel> make_generated_kernel(const CudaJob& job, bool may_compile);

/// Makes the interpreting or the generated kernel, as the job asks.
std::unique_ptr<TrackingKernel> make_tracking_kernel(const CudaJob& job);

}  // namespace pathwarp
