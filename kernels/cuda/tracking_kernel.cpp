#include "kernels/cuda/tracking_kernel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/cuda/speed_model.hpp"
#include "slp/cycle.hpp"

namespace pathwarp {

void TrackingKernel::allocate(const CudaJob& job, const KernelShape& shape) {
    if (shape.resident_blocks == 0) throw DeviceError("the tracking kernel does not fit the device");
    shape_ = shape;
    device_ = job.device;
    cycle_ticks_ = cycle_flops(job.program) / flops_per_tick(device_, job.in_floats, shape.interprets);
    const std::size_t number_bytes = shape.threads * (job.in_floats ? sizeof(float) : sizeof(double));
    const std::size_t saved_bytes = number_bytes * saved_numbers(shape.saved_coordinates);
    const std::size_t cell_bytes = number_bytes * 2 * shape.global_cells;
    const std::size_t affordable = free_device_bytes() / CudaTuning::kCellMemoryDivisor / (saved_bytes + cell_bytes);
    resident_blocks_ = std::clamp<std::size_t>(affordable, 1, 1L * shape.resident_blocks * device_.multiprocessors);
    counters_.reserve(2);
    paths_.reserve(std::size_t{resident_blocks_} * shape.threads);
    numbers_.reserve(resident_blocks_ * saved_bytes);
    cells_.reserve(resident_blocks_ * cell_bytes);
}

unsigned TrackingKernel::blocks_for(const PathQueue& queue) const {
    return std::min(resident_blocks_, (queue.count - 1) / shape_.paths_per_block + 1);
}

TimeSlice TrackingKernel::begin(PathQueue& queue, cudaStream_t stream) const {
    queue.next = counters_.data();
    check_cuda(cudaMemsetAsync(counters_.data(), 0, 2 * sizeof(unsigned), stream), "resetting the queue");
    const auto ticks = static_cast<long long>(CudaTuning::kSliceSeconds * device_.ticks_per_second);
    return {ticks, false, counters_.data() + 1, paths_.data(), numbers_.data(), cells_.data()};
}

void TrackingKernel::run(PathQueue queue, const TrackSettings& settings, cudaStream_t stream,
                         const std::atomic<bool>* cancel) const {
    for (TimeSlice slice = begin(queue, stream); !is_set(cancel); slice.resumes = true) {
        launch(blocks_for(queue), queue, settings, slice, stream);
        unsigned is_unfinished = 0;
        copy_bytes(&is_unfinished, slice.is_unfinished, sizeof is_unfinished, stream);
        wait_for(stream);
        if (is_unfinished == 0) return;
        check_cuda(cudaMemsetAsync(slice.is_unfinished, 0, sizeof(unsigned), stream), "resuming the paths");
    }
}

void TrackingKernel::enqueue(PathQueue queue, const TrackSettings& settings, cudaStream_t stream) const {
    TimeSlice slice = begin(queue, stream);
    // A warp's cycle takes as long for one path as for all of its own.
    const double usual_cycles = std::min(CudaTuning::kLongPathCycles, settings.most_cycles);
    const double cycles =
        usual_cycles * queue.count / device_.multiprocessors + settings.most_cycles * shape_.paths_per_block;
    const auto launches = static_cast<int>(
        std::min(std::ceil(cycles * cycle_ticks_ / static_cast<double>(slice.ticks)), CudaTuning::kMostEnqueuedSlices));
    for (int left = launches; left > 0; --left, slice.resumes = true) {
        if (left == 1) slice.ticks = std::numeric_limits<long long>::max();
        launch(blocks_for(queue), queue, settings, slice, stream);
    }
}

std::unique_ptr<TrackingKernel> make_tracking_kernel(const CudaJob& job) {
    if (job.kernel == KernelChoice::generated) return make_generated_kernel(job, true);
    if (job.kernel == KernelChoice::interpreted) return make_interpreting_kernel(job);
    std::string fallback;
    try {
        if (auto kernel = make_generated_kernel(job, repays_compiling(job.expected_flops, job.device))) return kernel;
    } catch (const DeviceError& error) {
        fallback =
            fmt::format("the slower, interpreting kernel runs, since there is no generated one: {}", error.what());
    }
    // The interpreter needs no compiler, and reports a broken device itself.
    std::unique_ptr<TrackingKernel> kernel = make_interpreting_kernel(job);
    kernel->fallback = std::move(fallback);
    return kernel;
}

}  // namespace pathwarp
