#include "kernels/cpu/lane_driver.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

/// With a tridiagonal Jacobian the band is known to the compiler, which then unrolls the solver's inner loops.
template <bool kTridiagonal>
class PackStore : public LaneStore<Pack> {
public:
    static constexpr bool kIsInMemory = true;
    using LaneStore::LaneStore;

    PATHWARP_INLINE Layout layout() const {
        Layout known = LaneStore::layout();
        if constexpr (kTridiagonal) {
            known.lower = 1;
            known.upper = 2;
            known.row_stride = 3;
            if (known.size < 3) __builtin_unreachable();
        }
        return known;
    }
    PATHWARP_INLINE void evaluate() const {
        if (job().compiled == nullptr) return LaneStore::evaluate();
        for (int r = 0; r < kRegisters; ++r) job().compiled(&cell(0).re.part[r]);
    }
};

template <bool kTridiagonal>
[[gnu::flatten]] void track_all(const LaneJob& job, void* workspace) {
    PackStore<kTridiagonal> store(job, workspace);
    track_queue(job, store);
}

}  // namespace

void track_lanes(const LaneJob& job, void* workspace) {
    const Layout& layout = job.layout;
    if (layout.lower == 1 && layout.upper == 2 && layout.row_stride == 3) return track_all<true>(job, workspace);
    track_all<false>(job, workspace);
}

}  // namespace pathwarp::PATHWARP_ISA
