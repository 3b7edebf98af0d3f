#include "kernels/cpu/lane_driver.hpp"

namespace pathwarp::PATHWARP_ISA {
namespace {

enum class Structure { tridiagonal, banded, sparse };

/// With a tridiagonal Jacobian the band is known to the compiler, which then unrolls the solver's inner loops.
template <Structure kStructure>
class PackStore : public LaneStore<Pack> {
public:
    static constexpr bool kIsInMemory = true;
    using LaneStore::LaneStore;

    PATHWARP_INLINE Layout layout() const {
        Layout known = LaneStore::layout();
        if constexpr (kStructure == Structure::tridiagonal) {
            known.lower = 1;
            known.upper = 2;
            known.row_stride = 3;
            if (known.size < 3) __builtin_unreachable();
        }
        return known;
    }
    PATHWARP_INLINE const int* sparse_table() const {
        if constexpr (kStructure != Structure::sparse) return nullptr;
        if (job().sparse_table == nullptr) __builtin_unreachable();
        return job().sparse_table;
    }
    PATHWARP_INLINE void evaluate(bool with_drifts) const {
        const CompiledProgram compiled = code(with_drifts).compiled;
        if (compiled == nullptr) return LaneStore::evaluate(with_drifts);
        for (int r = 0; r < kRegisters; ++r) compiled(&cell(0).re.part[r]);
    }
};

template <Structure kStructure>
[[gnu::flatten, gnu::noinline]] void track_all(const LaneJob& job, void* workspace) {
    PackStore<kStructure> store(job, workspace);
    track_queue(job, store);
}

}  // namespace

void track_lanes(const LaneJob& job, void* workspace) {
#if defined(PATHWARP_FLOATS) && defined(__x86_64__)
    // Floats underflow readily, and subnormal numbers would slow all lanes down.
    const unsigned control = _mm_getcsr();
    _mm_setcsr(control | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
    const Layout& layout = job.layout;
    const bool is_tridiagonal = layout.lower == 1 && layout.upper == 2 && layout.row_stride == 3;
    (job.sparse_table != nullptr ? track_all<Structure::sparse>
     : is_tridiagonal            ? track_all<Structure::tridiagonal>
                                 : track_all<Structure::banded>)(job, workspace);
#if defined(PATHWARP_FLOATS) && defined(__x86_64__)
    _mm_setcsr(control);
#endif
}

}  // namespace pathwarp::PATHWARP_ISA
