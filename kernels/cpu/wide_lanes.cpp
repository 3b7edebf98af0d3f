#include "kernels/cpu/lane_driver.hpp"
#include "kernels/cpu/wide_pack.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

struct WideStore : LaneStore<WidePack> {
    /// Arithmetic takes the time here, so the solver that saves loads would only add code.
    static constexpr bool kIsInMemory = false;
    using LaneStore::LaneStore;
};

}  // namespace

void track_wide_lanes(const LaneJob& job, void* workspace) {
    WideStore store(job, workspace);
    for (int k = 0; k < job.layout.constant_count; ++k) store.constant(k).tail = job.constant_tails[k];
    track_queue(job, store);
}

}  // namespace pathwarp::PATHWARP_ISA
