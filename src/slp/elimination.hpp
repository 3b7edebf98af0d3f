// Plans Gaussian elimination for a sparse Jacobian, before its values are known.
// The rows that have an entry in the pivot column all get the union of their patterns. Any of them can then be the
// pivot, so the solver swaps rows as freely as on a full matrix, and is as stable.
#pragma once

#include <optional>
#include <vector>

namespace pathwarp {

/// Row i has entries in the columns pattern[i].
using SparsityPattern = std::vector<std::vector<int>>;

class Elimination {
public:
    /// Takes the cheapest column at each step. Gives nothing if the pattern makes the matrix singular, or if the
    /// elimination needs more than `most_products` complex products.
    static std::optional<Elimination> plan(const SparsityPattern& pattern, double most_products);

    /// The columns in the order of their elimination.
    std::vector<int> order() const;
    /// A row's right-hand side is stored in the place of the unknown that replaces it.
    int unknown_of(int row) const { return unknown_of_row_[row]; }
    /// The entries are stored row by row, with room for the fill.
    int entry_count() const { return row_starts_.back(); }
    int place_of(int row, int column) const;

    /// The steps as solve_sparse_in_place reads them.
    std::vector<int> table() const;
    /// The floating-point operations for the matrix, and for each right-hand side.
    double matrix_flops() const;
    double side_flops() const;

private:
    struct Step {
        int column;
        int pivot_row;
        std::vector<int> other_rows;
        std::vector<int> other_columns;
    };

    Elimination(SparsityPattern pattern, std::vector<Step> steps);

    SparsityPattern pattern_;
    std::vector<Step> steps_;
    std::vector<int> unknown_of_row_;
    /// The columns of each row, with the fill, in the order of their elimination.
    SparsityPattern stored_;
    std::vector<int> row_starts_;
};

}  // namespace pathwarp
