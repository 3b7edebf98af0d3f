// Dense linear algebra over a prime field: a growing row echelon form, and products of matrices.
#pragma once

#include "count/budget.hpp"
#include "count/row_block.hpp"

namespace pathwarp {

/// A list of rows of one length.
using ResidueMatrix = std::vector<Residues>;

/// Each row begins with a 1, its pivot, and no two do so in one column.
class Echelon {
public:
    /// The field and the budget must outlive the form.
    Echelon(const PrimeField& field, std::size_t width, Budget& budget);

    std::size_t rank() const { return rank_; }

    /// Adds rows to the span, and returns a basis of what they add to it.
    ResidueMatrix insert(std::span<const Residues> rows);

    /// The columns of the pivots, in ascending order.
    std::vector<std::size_t> pivots() const;
    /// The rows in the order of their pivots, with zeros in the columns of the other pivots.
    ResidueMatrix reduced_rows();

private:
    ResidueMatrix reduce(std::span<const Residues> at_most_a_block);
    void reduce_by(Residues& row, std::size_t pivot) const;

    const PrimeField& field_;
    Budget& budget_;
    std::vector<std::uint32_t> columns_;
    RowBlock block_;
    /// The row whose pivot is in each column, or an empty one.
    ResidueMatrix rows_;
    std::size_t rank_ = 0;
};

/// The rows of `right` have `width` entries.
ResidueMatrix multiply(std::span<const Residues> left, const ResidueMatrix& right, std::size_t width,
                       const PrimeField& field, Budget& budget);

ResidueMatrix transposed(const ResidueMatrix& matrix, std::size_t width);

/// Keeps these columns, in this order.
ResidueMatrix columns_of(const ResidueMatrix& matrix, std::span<const std::size_t> columns);

}  // namespace pathwarp
