// A dense matrix over a prime field, laid out for many products with one row at a time.
#pragma once

#include "count/echelon.hpp"

namespace pathwarp {

class PackedMatrix {
public:
    /// Without `uses_vectors` the portable loop runs on every processor.
    PackedMatrix(const ResidueMatrix& matrix, std::size_t width, const PrimeField& field, bool uses_vectors = true);

    /// Gives the row times the matrix. The row may be longer than the matrix is high.
    Residues after(std::span<const Residue> row, Budget& budget) const;

private:
    PrimeField field_;
    std::size_t height_;
    std::size_t width_;
    bool uses_vectors_;
    /// Each strip of eight columns is stored row by row.
    std::vector<RowBlock::Column> strips_;
};

}  // namespace pathwarp
