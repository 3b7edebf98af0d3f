// Gaussian elimination of a full matrix in memory, two columns at a time, which halves the loads and stores.
#pragma once

#include "kernels/linear_solve.hpp"

namespace pathwarp {

/// Makes pivot rows of `column` and the next one, and leaves in those two columns the factors of the rows below.
template <class System>
PATHWARP_INLINE void prepare_column_pair(System& system, int column, int sides) {
    const int next = column + 1;
    system.note_pivot(column, choose_pivot(system, column, column, sides));
    normalize_row(system, column, sides);
    const auto above = system.entry(column, next);
    for (int row = next; row < system.size(); ++row) {
        system.entry(row, next) = minus_product(system.entry(row, next), system.entry(row, column), above);
    }
    system.note_pivot(next, choose_pivot(system, next, column, sides));
    const auto factor = system.entry(next, column);
    const auto inverse = reciprocal(system.entry(next, next));
    for (int j = next + 1; j < system.size(); ++j) {
        system.entry(next, j) = minus_product(system.entry(next, j), factor, system.entry(column, j)) * inverse;
    }
    for (int k = 0; k < sides; ++k)
        system.side(k, next) = minus_product(system.side(k, next), factor, system.side(k, column)) * inverse;
}

/// As solve_in_place, for a system whose band is the whole matrix.
template <class System>
PATHWARP_INLINE void solve_dense_in_place(System& system, int sides) {
    const int size = system.size();
    for (int row = 0; row < size; ++row) system.load_row(row);
    for (int column = 0; column + 1 < size; column += 2) {
        prepare_column_pair(system, column, sides);
        for (int row = column + 2; row < size; ++row) {
            const auto first = system.entry(row, column);
            const auto second = system.entry(row, column + 1);
            const auto update = [&](auto& target, const auto& upper, const auto& lower) {
                target = minus_product(minus_product(target, first, upper), second, lower);
            };
            for (int j = column + 2; j < size; ++j)
                update(system.entry(row, j), system.entry(column, j), system.entry(column + 1, j));
            for (int k = 0; k < sides; ++k)
                update(system.side(k, row), system.side(k, column), system.side(k, column + 1));
        }
    }
    if (size % 2 == 1) {
        system.note_pivot(size - 1, choose_pivot(system, size - 1, size - 1, sides));
        normalize_row(system, size - 1, sides);
    }
    substitute_back(system, sides);
}

}  // namespace pathwarp
