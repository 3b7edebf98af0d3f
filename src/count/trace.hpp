// The row operations of one computation modulo a prime, without those that led to zero or were never used. They are
// the same for almost every prime, so they can be run again on eight others at once, with no monomial in sight.
#pragma once

#include <unordered_map>

#include "count/macaulay_matrix.hpp"

namespace pathwarp {

class Trace {
public:
    /// A row's entries are the stored numbers from `first` on.
    struct Row {
        std::vector<std::uint32_t> columns;
        std::size_t first;
    };
    /// Each stored number has a residue for each of the primes.
    using Numbers = std::vector<RowBlock::Column>;

    /// The ring must last while the trace is recorded.
    explicit Trace(Ring& ring) : ring_(ring) {}

    /// Stores the coefficients of a polynomial that is given, after those that were given before. All come before any
    /// operation. A polynomial is known by its coefficients' address, which must not change.
    void give(const ModularPolynomial& polynomial);

    /// Records how the reduced echelon form of the remainders is found, which has these polynomials as its rows.
    void record_span(const MacaulayMatrix& matrix, std::span<const ModularPolynomial> rows);

    /// Records each dividend's remainder as a result. Its columns number the matrix's standard monomials.
    std::vector<Row> record_remainders(const MacaulayMatrix& matrix);

    /// Ends the recording, and drops the operations that no result needs.
    void finish();

    /// Takes the given numbers, and appends the others. Returns whether each prime has kept all pivots.
    std::array<bool, RowBlock::kRows> replay(std::span<const PrimeField> fields, Numbers& numbers,
                                             Budget& budget) const;

private:
    /// Takes a row, clears the first column of each reducer with it, and stores what is left. All are places in rows_.
    struct Operation {
        std::uint32_t source;
        std::vector<std::uint32_t> reducers;
        std::uint32_t result;
        bool makes_monic;
        bool is_needed = false;
    };
    static constexpr std::uint32_t kNoRow = ~std::uint32_t{0};

    std::uint32_t adopt(const MacaulayMatrix::Row& row);
    std::vector<std::uint32_t> adopt_reducers(const MacaulayMatrix& matrix);
    std::uint32_t reduce(std::uint32_t source, const std::vector<std::uint32_t>& reducers, bool makes_monic);

    Ring& ring_;
    std::vector<Row> rows_;
    std::vector<Operation> operations_;
    Residues values_;
    std::unordered_map<const Residue*, std::size_t> firsts_;
    std::size_t width_ = 0;
    double cost_ = 0;
};

}  // namespace pathwarp
