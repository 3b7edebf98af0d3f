// Gaussian elimination of a sparse matrix in memory, by the table that slp/elimination.hpp has planned for it.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/tracker_tuning.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

// A System provides size(), side(k, i) and note_pivot as for solve_in_place; stored(place), an entry; scale(j), the
// squared size of unknown j; and row_weight(i), with keep_row_weight(i, size) to set it to 1 / size if
// needs_row_weights(), and otherwise to what it was for the last solve.
//
// The table has three parts, and names each row by the unknown that replaces its right-hand side:
//   for each row           the row, its length, and the column of each stored entry or else kFill
//   for each step          the column, the pivot's place, the numbers of other columns and of other rows;
//                          and for each of those rows, the row, and its places in the pivot column and in the others
//   for each step, back    the column, the pivot's place, the number of other columns, and those columns
// The rest of a pivot's row follows the pivot.

/// Clears the fill and weighs the rows. Returns the rest of the table.
template <class System>
PATHWARP_INLINE const int* load_sparse_rows(System& system, const int* table) {
    using Real = typename System::Real;
    for (int count = 0, place = 0; count < system.size(); ++count) {
        const int row = *table++;
        Real size = Real(0.0);
        for (const int end = place + *table++; place < end; ++place) {
            const int column = *table++;
            if (column == kFill) {
                system.stored(place) = {Real(0.0), Real(0.0)};
            } else if (system.needs_row_weights()) {
                size = size + norm(system.stored(place)) * system.scale(column);
            }
        }
        system.keep_row_weight(row, size);
    }
    return table;
}

struct SparseStep {
    int column;
    int pivot;
    int width;
    int height;
    /// Each other row takes width + 2 numbers here.
    const int* rows;
};

/// Returns the pivot's squared magnitude against its row's.
template <class System>
PATHWARP_INLINE auto choose_sparse_pivot(System& system, const SparseStep& step, int sides) {
    auto best = norm(system.stored(step.pivot)) * system.row_weight(step.column) * StepTuning::kPivotAdvantage;
    const int* row = step.rows;
    for (int count = 0; count < step.height; ++count, row += step.width + 2) {
        const auto candidate = norm(system.stored(row[1])) * system.row_weight(row[0]);
        const auto is_better = candidate > best;
        if (!any(is_better)) continue;
        assign_where(is_better, best, candidate * StepTuning::kPivotAdvantage);
        swap_where(is_better, system.row_weight(row[0]), system.row_weight(step.column));
        for (int j = 0; j <= step.width; ++j)
            swap_where(is_better, system.stored(row[1 + j]), system.stored(step.pivot + j));
        for (int k = 0; k < sides; ++k) swap_where(is_better, system.side(k, row[0]), system.side(k, step.column));
    }
    return best * (1 / StepTuning::kPivotAdvantage);
}

template <class System>
PATHWARP_INLINE void eliminate_sparse_column(System& system, const SparseStep& step, int sides) {
    const auto inverse = reciprocal(system.stored(step.pivot));
    for (int j = 1; j <= step.width; ++j) system.stored(step.pivot + j) = system.stored(step.pivot + j) * inverse;
    for (int k = 0; k < sides; ++k) system.side(k, step.column) = system.side(k, step.column) * inverse;
    const int* row = step.rows;
    for (int count = 0; count < step.height; ++count, row += step.width + 2) {
        const auto factor = system.stored(row[1]);
        for (int j = 1; j <= step.width; ++j) {
            auto& target = system.stored(row[1 + j]);
            target = minus_product(target, factor, system.stored(step.pivot + j));
        }
        for (int k = 0; k < sides; ++k)
            system.side(k, row[0]) = minus_product(system.side(k, row[0]), factor, system.side(k, step.column));
    }
}

template <class System>
PATHWARP_INLINE void substitute_back_sparsely(System& system, const int* table, int sides) {
    for (int count = 0; count < system.size(); ++count, table += 3 + table[2]) {
        auto first = system.side(0, table[0]);
        auto last = system.side(sides - 1, table[0]);
        // The unknown that was found last comes last, so that the other products need not wait for it.
        for (int j = table[2]; j > 0; --j) {
            const auto entry = system.stored(table[1] + j);
            first = minus_product(first, entry, system.side(0, table[2 + j]));
            if (sides == 2) last = minus_product(last, entry, system.side(1, table[2 + j]));
        }
        system.side(0, table[0]) = first;
        if (sides == 2) system.side(1, table[0]) = last;
    }
}

/// Makes the matrix triangular. Returns the last part of the table.
template <class System>
PATHWARP_INLINE const int* eliminate_sparsely(System& system, const int* table, int sides) {
    table = load_sparse_rows(system, table);
    for (int count = 0; count < system.size(); ++count) {
        const SparseStep step{table[0], table[1], table[2], table[3], table + 4};
        system.note_pivot(step.column, choose_sparse_pivot(system, step, sides));
        eliminate_sparse_column(system, step, sides);
        const int length = step.height * (step.width + 2);
        table = step.rows + length;
    }
    return table;
}

/// Replaces one or two right-hand sides by their solutions, and destroys the matrix.
template <class System>
PATHWARP_INLINE void solve_sparse_in_place(System& system, const int* table, int sides) {
    substitute_back_sparsely(system, eliminate_sparsely(system, table, sides), sides);
}

/// The same for as many right-hand sides as unknowns.
template <class System>
PATHWARP_INLINE void invert_sparse_in_place(System& system, const int* table) {
    table = eliminate_sparsely(system, table, system.size());
    for (int count = 0; count < system.size(); ++count, table += 3 + table[2]) {
        for (int j = 1; j <= table[2]; ++j) {
            const auto entry = system.stored(table[1] + j);
            for (int k = 0; k < system.size(); ++k)
                system.side(k, table[0]) = minus_product(system.side(k, table[0]), entry, system.side(k, table[2 + j]));
        }
    }
}

}  // namespace pathwarp
