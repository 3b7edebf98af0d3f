// Gaussian elimination within the band of a matrix; a dense matrix is the widest band.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/tracker_tuning.hpp"

namespace pathwarp {

// A System provides size(), lower() and upper(); entry(i, j) and side(k, i), a right-hand side;
// note_pivot(column, size), which is told each pivot; and load_row(i), called before row i is first read, which leaves
// 1 / |row|^2 in row_weight(i).

PATHWARP_INLINE int band_end(int first, int width, int size) { return first + width < size ? first + width + 1 : size; }

/// Swaps rows from `first_swapped` on. Returns the pivot's squared magnitude against its row's.
template <class System>
PATHWARP_INLINE auto choose_pivot(System& system, int column, int first_swapped, int sides) {
    auto best = norm(system.entry(column, column)) * system.row_weight(column) * StepTuning::kPivotAdvantage;
    PATHWARP_UNROLL
    for (int row = column + 1; row < band_end(column, system.lower(), system.size()); ++row) {
        const auto candidate = norm(system.entry(row, column)) * system.row_weight(row);
        const auto is_better = candidate > best;
        if (!any(is_better)) continue;
        assign_where(is_better, best, candidate * StepTuning::kPivotAdvantage);
        swap_where(is_better, system.row_weight(row), system.row_weight(column));
        PATHWARP_UNROLL
        for (int j = first_swapped; j < band_end(column, system.upper(), system.size()); ++j) {
            swap_where(is_better, system.entry(row, j), system.entry(column, j));
        }
        PATHWARP_UNROLL
        for (int k = 0; k < sides; ++k) swap_where(is_better, system.side(k, row), system.side(k, column));
    }
    return best * (1 / StepTuning::kPivotAdvantage);
}

template <class System>
PATHWARP_INLINE void normalize_row(System& system, int column, int sides) {
    const int row_end = band_end(column, system.upper(), system.size());
    const auto inverse = reciprocal(system.entry(column, column));
    PATHWARP_UNROLL
    for (int j = column + 1; j < row_end; ++j) system.entry(column, j) = system.entry(column, j) * inverse;
    PATHWARP_UNROLL
    for (int k = 0; k < sides; ++k) system.side(k, column) = system.side(k, column) * inverse;
}

template <class System>
PATHWARP_INLINE void eliminate_column(System& system, int column, int sides) {
    const int row_end = band_end(column, system.upper(), system.size());
    normalize_row(system, column, sides);
    PATHWARP_UNROLL
    for (int row = column + 1; row < band_end(column, system.lower(), system.size()); ++row) {
        const auto factor = system.entry(row, column);
        PATHWARP_UNROLL
        for (int j = column + 1; j < row_end; ++j) {
            system.entry(row, j) = minus_product(system.entry(row, j), factor, system.entry(column, j));
        }
        PATHWARP_UNROLL
        for (int k = 0; k < sides; ++k) {
            system.side(k, row) = minus_product(system.side(k, row), factor, system.side(k, column));
        }
    }
}

/// Substitutes back column by column, so that the updates do not wait for each other.
template <class System>
PATHWARP_INLINE void substitute_back(System& system, int sides) {
    PATHWARP_UNROLL
    for (int column = system.size() - 1; column > 0; --column) {
        PATHWARP_UNROLL
        for (int k = 0; k < sides; ++k) {
            const auto known = system.side(k, column);
            PATHWARP_UNROLL
            for (int row = column - 1; row >= 0 && row >= column - system.upper(); --row) {
                system.side(k, row) = minus_product(system.side(k, row), system.entry(row, column), known);
            }
        }
    }
}

/// Replaces the first `sides` right-hand sides by their solutions, and destroys the matrix.
template <class System>
PATHWARP_INLINE void solve_in_place(System& system, int sides) {
    const int size = system.size();
    PATHWARP_UNROLL
    for (int row = 0; row < system.lower(); ++row) system.load_row(row);
    PATHWARP_UNROLL
    for (int column = 0; column < size; ++column) {
        if (column + system.lower() < size) system.load_row(column + system.lower());
        system.note_pivot(column, choose_pivot(system, column, column, sides));
        eliminate_column(system, column, sides);
    }
    substitute_back(system, sides);
}

}  // namespace pathwarp
