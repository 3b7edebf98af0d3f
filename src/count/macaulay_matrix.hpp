// Divides many polynomials by a basis at once, as the rows of one sparse matrix whose columns are monomials.
#pragma once

#include "count/basis.hpp"
#include "count/echelon.hpp"

namespace pathwarp {

/// Stands for the product of a monomial and a polynomial.
struct Multiple {
    MonomialId multiplier;
    const ModularPolynomial* polynomial;
};

class MacaulayMatrix {
public:
    struct Row {
        SparseRow whole() const { return {columns, values}; }
        SparseRow tail() const { return {std::span(columns).subspan(1), values + 1}; }

        std::vector<std::uint32_t> columns;
        const Residue* values;
    };

    /// Finds a multiple of a basis element for every monomial that can be reduced. The `reducers` are taken first, and
    /// must be monic with distinct leading monomials. The polynomials must outlive the matrix.
    MacaulayMatrix(const Basis& basis, std::span<const Multiple> dividends, std::span<const Multiple> reducers = {});

    /// The monomials that nothing reduces, in descending order. They are the columns of the remainders.
    const std::vector<MonomialId>& standard_monomials() const { return standard_; }

    /// Reducer k begins in column k, and the columns of the standard monomials follow.
    const std::vector<Row>& reducers() const { return reducers_; }
    const std::vector<Row>& dividends() const { return dividends_; }

    /// Gives the remainder of each dividend.
    ResidueMatrix remainders();

    /// Gives the reduced row echelon form of the remainders. Most of them depend on the others, so it divides random
    /// combinations of the dividends until one adds nothing. That is too soon with a probability of about 1 / p.
    ResidueMatrix span_of_remainders();

private:
    Row expand(const Multiple& multiple);
    void order_columns();
    ResidueMatrix take_remainders(RowBlock& block);

    Ring& ring_;
    std::vector<Row> dividends_;
    std::vector<Row> reducers_;
    std::vector<MonomialId> standard_;
    /// Until the columns are in order, a column's number is its monomial's place in this list.
    std::vector<MonomialId> met_;
    /// This has one more than that place for each monomial, or zero.
    std::vector<std::uint32_t> places_;
    double entries_ = 0;
};

}  // namespace pathwarp
