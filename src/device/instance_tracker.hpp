// Tracks the generic roots of a family to chunks of instances, all on the device and on the caller's stream.
#pragma once

#include "device/batch_kernels.hpp"
#include "device/workspace_order.hpp"
#include "family/parameter_family.hpp"
#include "kernels/cuda/prover.hpp"
#include "kernels/cuda/tracking_kernel.hpp"
#include "pathwarp/cuda.hpp"

namespace pathwarp {

class InstanceTracker {
public:
    /// Allocates all that it will need. Throws if the family cannot be tracked.
    InstanceTracker(const ParameterFamily& family, ParameterKind kind, const cuda::SetUp& set_up);

    int device() const { return device_; }
    /// Points to device memory that holds the size of one unit of each scaled unknown.
    const double* units() const { return units_.data(); }
    /// Room for a chunk's parameters.
    Complex<double>* parameter_space() const { return parameters_.data(); }

    /// Calls enqueue_chunk(first, count) for each chunk, after the work of earlier calls on any stream.
    template <class Enqueue>
    void for_each_chunk(std::size_t instances, cudaStream_t stream, Enqueue enqueue_chunk) {
        const DeviceScope scope(device_);
        order_->begin_use(stream);
        for (std::size_t first = 0; first < instances; first += capacity_) {
            enqueue_chunk(first, static_cast<unsigned>(std::min(capacity_, instances - first)));
        }
        order_->end_use(stream);
    }

    TrackedChunk enqueue(const Complex<double>* parameters, unsigned instances, cudaStream_t stream);

    /// Throws an InputError unless the device can reach the memory.
    void check_pointer(const void* pointer, std::size_t alignment, const char* name) const;

private:
    void nudge(const DeviceChunk& chunk, cudaStream_t stream) const;

    int device_;
    unsigned roots_;
    /// Where the family has other solutions, a path can end on one without meeting a second path. A proof shows that
    /// too.
    bool nudges_ends_;
    Homotopy homotopy_;
    Program program_;
    /// No proof need follow on the device, so it bears only as much rounding noise as an arrival may have.
    TrackSettings settings_{.noise = TrackSettings().arrival_accuracy, .needs_steady_arrival = true};
    std::size_t capacity_ = 0;  // instances in a chunk
    std::unique_ptr<TrackingKernel> kernel_;
    /// This is null where floats do not pay.
    std::unique_ptr<TrackingKernel> float_kernel_;
    std::optional<DeviceProver> prover_;
    std::optional<WorkspaceOrder> order_;
    DeviceBuffer<Complex<double>> starts_;
    DeviceBuffer<Complex<double>> parameters_;
    DeviceBuffer<Complex<double>> points_;
    DeviceBuffer<Complex<double>> nudged_points_;
    DeviceBuffer<unsigned> instances_;
    DeviceBuffer<PathReport> reports_;
    DeviceBuffer<double> units_;
    KeySorter sorter_;
    DeviceBuffer<unsigned char> chosen_;
    DeviceBuffer<Proof> proofs_;
    DeviceBuffer<bool> is_converged_;
};

}  // namespace pathwarp
