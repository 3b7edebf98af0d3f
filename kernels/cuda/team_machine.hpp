// The tracker's machine when a dense Jacobian is too large for one thread's registers.
// A team of threads shares a path, each with one coordinate and one row. Neighbouring threads have the same row of
// different paths, so a warp runs one equation's code for many paths instead of many equations for one.
#pragma once

#include "kernels/solo_machine.hpp"

namespace pathwarp {

// The generated Code provides kSize, kPaths (in a block), kParameters, kIsSparse, unknown_of(row), Constants, and
// evaluate_row(row, inputs, time, constants, entries), which leaves the value and the drift after the row's entries.
template <class Code>
struct TeamShare {
    Complex<double> inputs[Code::kSize + Code::kParameters][Code::kPaths];
    Complex<double> pivot_row[Code::kSize + 2][Code::kPaths];
    Complex<double> solutions[2][Code::kSize][Code::kPaths];
    double scales[Code::kSize][Code::kPaths];
    double parts[Code::kSize][Code::kPaths];
    unsigned bids[Code::kSize][Code::kPaths];
    unsigned next_path[Code::kPaths];
};

/// Every thread of the block must make the same calls.
template <class Code>
class TeamMachine {
public:
    using Real = double;
    static constexpr bool kIsLarge = true;

    PATHWARP_INLINE TeamMachine(TeamShare<Code>& share, const typename Code::Constants& constants)
        : share_(share), constants_(constants) {}

    PATHWARP_INLINE static int row() { return threadIdx.x / Code::kPaths; }
    PATHWARP_INLINE static int team() { return threadIdx.x % Code::kPaths; }

    PATHWARP_INLINE static int owned() { return 1; }
    PATHWARP_INLINE Complex<double>& point(int /*i*/) { return point_; }
    PATHWARP_INLINE Complex<double>& difference(int k, int /*i*/) { return differences_[k]; }
    PATHWARP_INLINE Complex<double>& correction(int /*i*/) { return share_.solutions[0][row()][team()]; }
    PATHWARP_INLINE Complex<double>& tangent(int /*i*/) { return share_.solutions[1][row()][team()]; }
    PATHWARP_INLINE double& scale(int /*i*/) { return share_.scales[row()][team()]; }
    PATHWARP_INLINE double& weight(int /*i*/) { return weight_; }
    PATHWARP_INLINE double volume() const { return volume_; }
    PATHWARP_INLINE void set_time(double depth, bool at_end) { time_ = at_end ? 0 : time_at_depth(depth); }

    PATHWARP_INLINE static bool any(bool condition) { return __syncthreads_or(condition) != 0; }
    PATHWARP_INLINE double total(double value) {
        return reduce(value, [](double a, double b) { return a + b; });
    }
    PATHWARP_INLINE double largest(double value) {
        return reduce(value, [](double a, double b) { return larger(a, b); });
    }

    /// Gauss-Jordan elimination. Rows stay where they are, and the one that wins a column ends up with its unknown.
    PATHWARP_INLINE void linearize(bool with_tangent) {
        share_.inputs[row()][team()] = point_;
        share_.bids[row()][team()] = 0;
        __syncthreads();
        Row own{};
        Code::evaluate_row(row(), &share_.inputs[0][team()], time_, constants_, own.entries);
        if (!with_tangent) {
            double sum = 0;
#pragma unroll
            for (int j = 0; j < kSize; ++j) sum += norm(own.entries[j]) * share_.scales[j][team()];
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
        Complex<double> entries[kSize + 2];
        /// This is the reciprocal of the row's pivot.
        Complex<double> inverse;
        /// The row is the pivot of this column, or of none yet.
        int won = -1;
    };

    /// Eliminates the last kWidth columns. Registers cannot be indexed, so the entries move left as columns are
    /// finished, and one loop serves a few columns. Unrolling them all would take NVRTC minutes.
    template <int kWidth>
    PATHWARP_INLINE void eliminate(Row& own) {
        constexpr int kRest = kWidth > kColumnsInLoop ? kWidth - kColumnsInLoop : 0;
        const auto pivot = [&](int j) -> Complex<double>& { return share_.pivot_row[j][team()]; };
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
            const Complex<double> inverse = reciprocal(pivot(0));
            const Complex<double> factor = is_pivot ? Complex<double>{} : own.entries[0] * inverse;
            assign_where(is_pivot, own.inverse, inverse);
#pragma unroll
            for (int j = 1; j < kWidth; ++j) own.entries[j - 1] = minus_product(own.entries[j], factor, pivot(j));
#pragma unroll
            for (int j = kSize; j < kSize + 2; ++j) own.entries[j] = minus_product(own.entries[j], factor, pivot(j));
        }
        if constexpr (kRest > 0) eliminate<kRest>(own);
    }

    /// Tells whether this row has the largest pivot. A bid is the size's leading bits, and then the row's number.
    PATHWARP_INLINE bool bid(int column, double size, bool is_free) {
        if (is_free) atomicMax(&share_.bids[column][team()], (__double2hiint(size) & ~kRowBits) | (row() + 1));
        __syncthreads();
        const unsigned best = share_.bids[column][team()];
        volume_ *= __hiloint2double(best, 0) * share_.scales[column][team()];
        return (best & kRowBits) == row() + 1;
    }

    /// Every member adds up in the same order, so that all take the same decisions.
    template <class Combine>
    PATHWARP_INLINE double reduce(double value, Combine combine) {
        share_.parts[row()][team()] = value;
        __syncthreads();
        double result = share_.parts[0][team()];
#pragma unroll
        for (int member = 1; member < kSize; ++member) result = combine(result, share_.parts[member][team()]);
        __syncthreads();
        return result;
    }

    TeamShare<Code>& share_;
    const typename Code::Constants& constants_;
    Complex<double> point_{};
    Complex<double> differences_[kDifferences] = {};
    double weight_ = 0;
    double row_weight_ = 0;
    double volume_ = 0;
    double time_ = 0;
};

}  // namespace pathwarp
