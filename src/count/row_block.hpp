// Eight rows of a matrix over a prime field, interleaved so that one pass over a sparse row updates them all.
#pragma once

#include <algorithm>
#include <array>

#include "count/prime_field.hpp"

namespace pathwarp {

/// Entry k has the value values[k] in the column columns[k].
struct SparseRow {
    std::span<const std::uint32_t> columns;
    const Residue* values;
};

/// An entry is kept below p 2^32, and is reduced only when it is read.
class RowBlock {
public:
    static constexpr std::size_t kRows = 8;
    using Column = std::array<Residue, kRows>;

    /// The rows are zero. Without `uses_vectors` the portable loop runs on every processor.
    RowBlock(const PrimeField& field, std::size_t width, bool uses_vectors = true);

    /// Adds factors[r] times the row to row r.
    void add(const Column& factors, SparseRow row) { add_(factors, row, field_.prime(), cells_.data()); }
    void add(std::size_t row, std::size_t column, Residue value) {
        std::uint64_t& entry = cells_[column].entries[row];
        entry = field_.reduce(entry + value);
    }

    /// Gives a column, and leaves zeros in it.
    Column take(std::size_t column) {
        Column taken;
        for (std::size_t r = 0; r < kRows; ++r) taken[r] = field_.reduce(cells_[column].entries[r]);
        cells_[column] = {};
        return taken;
    }

    /// Clears a column by subtracting multiples of a row that has a 1 there, and `tail` as its other entries.
    /// Returns the operations that this took.
    std::size_t eliminate(std::size_t column, SparseRow tail);

    /// Gives the rows from this column on, and leaves zeros there.
    std::vector<Residues> take_rows(std::size_t first_column = 0);

    struct alignas(64) Cell {
        std::array<std::uint64_t, kRows> entries = {};
    };

private:
    const PrimeField& field_;
    std::vector<Cell> cells_;
    void (*add_)(const Column& factors, SparseRow row, std::uint64_t prime, Cell* cells);
};

}  // namespace pathwarp
