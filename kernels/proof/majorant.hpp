// Encloses a program's results by three runs in plain doubles, which is quicker and rougher than ball arithmetic.
// The majorant M of a result v is the same program with every sign made positive. For inputs x with |x| <= a,
//     |v(x + d) - v(x)| <= M(a + |d|) - M(a),
// since that holds for each monomial. If no monomial goes through more than k roundings, a run of v errs by at most
// g M(a), where g = k u / (1 - k u), and a run of M by that share of itself. This holds with or without fused
// operations. Each input and product of M is raised by kLeastMajorant, so that an underflow counts as one rounding.
#pragma once

#include "kernels/interpreter.hpp"
#include "kernels/proof/balls.hpp"
#include "kernels/proof/proof_job.hpp"

namespace pathwarp::PATHWARP_ISA {

constexpr double kLeastMajorant = 1e-150;

/// `Slots` is an array of Packs.
template <class Slots>
class MajorantBounds {
public:
    PATHWARP_INLINE MajorantBounds(const ProofJob& job, void* workspace, unsigned column)
        : job_(job),
          middles_(workspace, column, 2L * job.layout.cell_count),
          sizes_(workspace, column, 2L * job.layout.cell_count),
          wider_sizes_(workspace, column, 2L * job.layout.cell_count) {}

    /// The input is `head` to within one rounding, and may move by `reach`.
    PATHWARP_INLINE void set_input(int slot, const Pack& head, const Pack& reach) const {
        middles_[slot] = head;
        sizes_[slot] = magnitude(head) + kLeastMajorant;
        wider_sizes_[slot] = sizes_[slot] + reach;
    }

    PATHWARP_IN_LANES void run() const {
        set_input(least_majorant_slot(job_.layout), 0.0, 0.0);
        run(job_.code, job_.compiled_code, middles_);
        run(job_.majorant_code, job_.compiled_majorant, sizes_);
        run(job_.majorant_code, job_.compiled_majorant, wider_sizes_);
    }

    /// Encloses a result where the inputs do not move. As k u <= 1/10, g / (1 - g) <= 5/4 k u.
    PATHWARP_INLINE Ball at_point(long slot) const {
        return {middles_[slot], sizes_[slot] * (2 * job_.roundings * kUnitRoundoff)};
    }

    /// Encloses it wherever they move. Each of the three runs adds its error.
    PATHWARP_INLINE Ball over_box(long slot) const {
        const Pack change = magnitude(wider_sizes_[slot] - sizes_[slot]);
        return {middles_[slot], rounded_up(fused(wider_sizes_[slot], 4 * job_.roundings * kUnitRoundoff, change))};
    }

private:
    PATHWARP_IN_LANES void run(const Instruction* code, [[maybe_unused]] void (*compiled)(void*),
                               const Slots& slots) const {
#ifndef __CUDACC__
        if (compiled != nullptr) {
            for (Register& lanes : slots[0].part) compiled(&lanes);
            return;
        }
#endif
        interpret(code, job_.code_length, [&](int k) -> Pack& { return slots[k]; });
    }

    const ProofJob& job_;
    const Slots middles_;
    const Slots sizes_;
    const Slots wider_sizes_;
};

}  // namespace pathwarp::PATHWARP_ISA
