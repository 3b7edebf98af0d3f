// Gaussian elimination of a full matrix in memory, two columns at a time, which halves the loads and stores.
#pragma once

#include "kernels/linear_solve.hpp"

namespace pathwarp {

/// target -= a b + c d
template <class Number>
PATHWARP_INLINE void subtract_products(Number& target, const Number& a, const Number& b, const Number& c,
                                       const Number& d) {
    target = minus_product(minus_product(target, a, b), c, d);
}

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

/// Substitutes back row by row, so that each sum stays in registers.
template <class System>
PATHWARP_INLINE void substitute_back_by_rows(System& system, int sides) {
    for (int row = system.size() - 2; row >= 0; --row) {
        auto first = system.side(0, row);
        auto last = system.side(sides - 1, row);
        for (int j = system.size() - 1; j > row; --j) {
            const auto entry = system.entry(row, j);
            first = minus_product(first, entry, system.side(0, j));
            if (sides == 2) last = minus_product(last, entry, system.side(1, j));
        }
        system.side(0, row) = first;
        if (sides == 2) system.side(1, row) = last;
    }
}

/// Does what solve_in_place does, for a system whose band is the whole matrix, with one or two sides.
template <class System>
PATHWARP_INLINE void solve_dense_in_place(System& system, int sides) {
    const int size = system.size();
    for (int row = 0; row < size; ++row) system.load_row(row);
    for (int column = 0; column + 1 < size; column += 2) {
        prepare_column_pair(system, column, sides);
        for (int row = column + 2; row < size; ++row) {
            const auto first = system.entry(row, column);
            const auto second = system.entry(row, column + 1);
            for (int j = column + 2; j < size; ++j) {
                subtract_products(system.entry(row, j), first, system.entry(column, j), second,
                                  system.entry(column + 1, j));
            }
            const auto update_side = [&](int k) {
                subtract_products(system.side(k, row), first, system.side(k, column), second,
                                  system.side(k, column + 1));
            };
            update_side(0);
            if (sides == 2) update_side(1);
        }
    }
    if (size % 2 == 1) {
        system.note_pivot(size - 1, choose_pivot(system, size - 1, size - 1, sides));
        normalize_row(system, size - 1, sides);
    }
    substitute_back_by_rows(system, sides);
}

}  // namespace pathwarp
