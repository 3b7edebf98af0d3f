// Makes the batches that share a workspace run one after another, on any streams and in any graphs.
#pragma once

#include <optional>

#include "kernels/cuda/runtime.hpp"

namespace pathwarp {

/// The workspace's device must be current in every call.
class WorkspaceOrder {
public:
    /// Makes the stream wait for every earlier use.
    void begin_use(cudaStream_t stream) const;
    void end_use(cudaStream_t stream);

private:
    /// A graph waits for this and records it each time that it is launched.
    OwnedEvent last_use_ = make_event(cudaEventDisableTiming);
    /// This orders the uses within one capture, which has the second number.
    OwnedEvent last_captured_use_ = make_event(cudaEventDisableTiming);
    std::optional<unsigned long long> last_capture_;
};

}  // namespace pathwarp
