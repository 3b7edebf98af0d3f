// The tracker's machine when a dense Jacobian is too large for one thread's registers.
// A team of threads shares a path, each with one coordinate and one row. Neighbouring threads have the same row of
// different paths, so a warp runs one equation's code for many paths instead of many equations for one.
#pragma once

#include "kernels/cuda/single.hpp"
#include "kernels/solo_machine.hpp"

namespace pathwarp {

// The generated Code provides Real, kSize, kPaths (in a block), kParameters, kIsSparse, unknown_of(row), Constants, and
// evaluate_row(row, inputs, time, constants, entries), which leaves the value and the drift after the row's entries.
template <class Code>
struct TeamShare {
    using Real = typename Code::Real;

    Complex<Real> inputs[Code::kSize + Code::kParameters][Code::kPaths];
    Complex<Real> pivot_row[Code::kSize + 2][Code::kPaths];
    Complex<Real> solutions[2][Code::kSize][Code::kPaths];
    Real scales[Code::kSize][Code::kPaths];
    Real parts[Code::kSize][Code::kPaths];
    unsigned bids[Code::kSize][Code::kPaths];
    unsigned next_path[Code::kPaths];
};

PATHWARP_INLINE unsigned leading_bits(double value) { return __double2hiint(value); }
PATHWARP_INLINE unsigned leading_bits(Single value) { return __float_as_uint(value.value); }

/// Every thread of the block must make the same calls.
template <class Code>
class TeamMachine {
public:
    using Real = typename Code::Real;
    static constexpr bool kIsLarge = true;

    PATHWARP_INLINE TeamMachine(TeamShare<Code>& share, const typename Code::Constants& constants)
        : share_(share), constants_(constants) {}

    PATHWARP_INLINE static int row() { return threadIdx.x / Code::kPaths; }
    PATHWARP_INLINE static int team() { return threadIdx.x % Code::kPaths; }

    PATHWARP_INLINE static int owned() { return 1; }
    PATHWARP_INLINE Complex<Real>& point(int /*i*/) { return point_; }
    PATHWARP_INLINE Complex<Real>& difference(int k, int /*i*/) { return differences_[k]; }
    PATHWARP_INLINE Complex<Real>& correction(int /*i*/) { return share_.solutions[0][row()][team()]; }
    PATHWARP_INLINE Complex<Real>& tangent(int /*i*/) { return share_.solutions[1][row()][team()]; }
    PATHWARP_INLINE Real& scale(int /*i*/) { return share_.scales[row()][team()]; }
    PATHWARP_INLINE Real& weight(int /*i*/) { return weight_; }
    PATHWARP_INLINE Real volume() const { return volume_; }
    PATHWARP_INLINE void set_time(Real depth, bool at_end) { time_ = at_end ? Real(0) : time_at_depth(depth); }

    PATHWARP_INLINE static bool any(bool condition) { return __syncthreads_or(condition) != 0; }
    PATHWARP_INLINE Real total(Real value) {
        return reduce(value, [](Real a, Real b) { return a + b; });
    }
    PATHWARP_INLINE Real largest(Real value) {
        return reduce(value, [](Real a, Real b) { return larger(a, b); });
    }

    /// Gauss-Jordan elimination. Rows stay where they are, and the one that wins a column ends up with its unknown.
    PATHWARP_INLINE void linearize(bool with_tangent) {
        share_.inputs[row()][team()] = point_;
        share_.bids[row()][team()] = 0;
        __syncthreads();
        Row own{};
        Code::evaluate_row(row(), &share_.inputs[0][team()], time_, constants_, own.entries);
        if (!with_tangent) {
            Real sum = 0;
#pragma unroll
            for (int j = 0; j < kSize; ++j) sum = sum + norm(own.entries[j]) * share_.scales[j][team()];
            row_weight_ = 1 / sum;
        }
        volume_ = 1;
        eliminate<kSize>(own);
        share_.solutions[0][own.won][team()] = own.entries[kSize] * own.inverse;
        share_.solutions[1][own.won][team()] = own.entries[kSize + 1] * own.inverse;
        __syncthreads();
    }

private:
    static constexpr int kSize = Code::kSize;
    static constexpr unsigned kRowBits = 63;
    /// One loop eliminates this many columns. More make shorter code, and spend more work on finished columns.
    static constexpr int kColumnsInLoop = 4;

    struct Row {
        Complex<Real> entries[kSize + 2];
        /// This is the reciprocal of the row's pivot.
        Complex<Real> inverse;
        /// The row is the pivot of this column, or of none yet.
        int won = -1;
    };

    /// Eliminates the last kWidth columns. Registers cannot be indexed, so the entries move left as columns are
    /// finished, and one loop serves a few columns. Unrolling them all would take NVRTC minutes.
    template <int kWidth>
    PATHWARP_INLINE void eliminate(Row& own) {
        constexpr int kRest = kWidth > kColumnsInLoop ? kWidth - kColumnsInLoop : 0;
        const auto pivot = [&](int j) -> Complex<Real>& { return share_.pivot_row[j][team()]; };
#pragma unroll 1
        for (int column = kSize - kWidth; column < kSize - kRest; ++column) {
            const bool is_pivot = bid(column, norm(own.entries[0]) * row_weight_, own.won < 0);
            if (is_pivot) {
#pragma unroll
                for (int j = 0; j < kWidth; ++j) pivot(j) = own.entries[j];
                pivot(kSize) = own.entries[kSize];
                pivot(kSize + 1) = own.entries[kSize + 1];
                own.won = column;
            }
            __syncthreads();
            // In the order that was planned for a sparse matrix, most rows have nothing to eliminate.
            if (Code::kIsSparse && !is_pivot && own.entries[0].re == 0 && own.entries[0].im == 0) {
#pragma unroll
                for (int j = 1; j < kWidth; ++j) own.entries[j - 1] = own.entries[j];
                continue;
            }
            const Complex<Real> inverse = reciprocal(pivot(0));
            const Complex<Real> factor = is_pivot ? Complex<Real>{} : own.entries[0] * inverse;
            assign_where(is_pivot, own.inverse, inverse);
#pragma unroll
            for (int j = 1; j < kWidth; ++j) own.entries[j - 1] = minus_product(own.entries[j], factor, pivot(j));
#pragma unroll
            for (int j = kSize; j < kSize + 2; ++j) own.entries[j] = minus_product(own.entries[j], factor, pivot(j));
        }
        if constexpr (kRest > 0) eliminate<kRest>(own);
    }

    /// Tells whether this row has the largest pivot. A bid is the size's leading bits, and then the row's number.
    PATHWARP_INLINE bool bid(int column, Real size, bool is_free) {
        if (is_free) atomicMax(&share_.bids[column][team()], (leading_bits(size) & ~kRowBits) | (row() + 1));
        __syncthreads();
        const unsigned best = share_.bids[column][team()];
        const Real pivot = kIsSingle<Real> ? Real(__uint_as_float(best)) : Real(__hiloint2double(best, 0));
        volume_ = volume_ * (pivot * share_.scales[column][team()]);
        return (best & kRowBits) == row() + 1;
    }

    /// Every member adds up in the same order, so that all take the same decisions.
    template <class Combine>
    PATHWARP_INLINE Real reduce(Real value, Combine combine) {
        share_.parts[row()][team()] = value;
        __syncthreads();
        Real result = share_.parts[0][team()];
#pragma unroll
        for (int member = 1; member < kSize; ++member) result = combine(result, share_.parts[member][team()]);
        __syncthreads();
        return result;
    }

    TeamShare<Code>& share_;
    const typename Code::Constants& constants_;
    Complex<Real> point_{};
    Complex<Real> differences_[kDifferences] = {};
    Real weight_ = 0;
    Real row_weight_ = 0;
    Real volume_ = 0;
    Real time_ = 0;
};

}  // namespace pathwarp
