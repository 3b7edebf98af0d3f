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

/// Keeps a sum below p 2^32. Subtracting that wraps around unless it is due, so the smaller number is the right one.
inline std::uint64_t add_lazily(std::uint64_t sum, std::uint64_t product, std::uint64_t prime) {
    return std::min(sum + product, sum + product - (prime << 32U));
}

/// An entry is reduced only when it is read.
class RowBlock {
public:
    static constexpr std::size_t kRows = 8;
    using Column = std::array<Residue, kRows>;
    struct alignas(64) Cell {
        std::array<std::uint64_t, kRows> entries = {};
    };

    /// The rows are zero. They have one field, or one each. Without `uses_vectors` the portable loops run everywhere.
    RowBlock(std::span<const PrimeField> fields, std::size_t width, bool uses_vectors = true);
    RowBlock(const PrimeField& field, std::size_t width) : RowBlock({&field, 1}, width) {}

    /// Adds factors[r] times the row to row r.
    void add(const Column& factors, SparseRow row);
    /// The same, with values of its own for each row.
    void add_each(const Column& factors, std::span<const std::uint32_t> columns, const Column* values);
    void add(std::size_t row, std::size_t column, Residue value) {
        std::uint64_t& entry = cells_[column].entries[row];
        entry = add_lazily(entry, value, primes_[row]);
    }

    /// Both give a column, and leave zeros in it.
    Column take(std::size_t column) { return take(column, false); }
    Column take_negated(std::size_t column) { return take(column, true); }

    /// Clears a column by subtracting multiples of a row that has a 1 there, and `tail` as its other entries.
    /// Returns the operations that this took.
    std::size_t eliminate(std::size_t column, SparseRow tail);

    /// Gives the rows from this column on, and leaves zeros there.
    std::vector<Residues> take_rows(std::size_t first_column = 0);

private:
    Column take(std::size_t column, bool negates);
    template <class Value>
    void add_values(const Column& factors, std::span<const std::uint32_t> columns, const Value* values);

    std::vector<PrimeField> fields_;
    Column primes_ = {};
    /// Montgomery's reduction needs -1 / p modulo 2^32, and 2^64 modulo p undoes two of them. The second is -2^64.
    Column negated_inverses_ = {};
    std::array<Column, 2> corrections_ = {};
    std::vector<Cell> cells_;
    bool uses_vectors_;
};

}  // namespace pathwarp
