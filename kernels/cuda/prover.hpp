// The Krawczyk test on the device, with one thread for each root.
#pragma once

#include "kernels/cuda/devices.hpp"
#include "kernels/cuda/runtime.hpp"
#include "kernels/path_queue.hpp"
#include "kernels/proof/proof_program.hpp"
#include "kernels/sifting_steps.hpp"

namespace pathwarp {

/// Points to device memory. The first two have a row for each instance, and are null where they would be all zeros.
/// Without the second, a proof that holds is good enough.
struct ProofArrays {
    const Complex<double>* parameter_tails;
    const unsigned char* is_real;
    Proof* proofs;
};

class DeviceProver {
public:
    /// The device must be current. The workspace takes at most so many bytes, or else those of one block. Without a
    /// majorant, it cannot screen.
    DeviceProver(const ProofProgram& program, const Device& device, std::size_t most_bytes,
                 const Majorant* majorant = nullptr);

    /// Refines and proves each chosen path that has arrived, and gives the other chosen ones a proof that does not
    /// hold. This only enqueues.
    void enqueue(const PathQueue& queue, const ProofArrays& arrays, cudaStream_t stream) const;
    /// Tries a rough proof instead, which holds only if the root may then be dropped.
    void enqueue_screening(const PathQueue& queue, const ProofArrays& arrays, const DroppingRule& dropping,
                           bool of_floats, cudaStream_t stream) const;

private:
    void launch(const ProofJob& job, const DroppingRule& dropping, const PathQueue& queue, const ProofArrays& arrays,
                cudaStream_t stream) const;

    DeviceCopies copies_;
    ProofJob job_;
    unsigned threads_ = 0;
    DeviceBuffer<double> workspace_;
};

}  // namespace pathwarp
