#include "count/macaulay_matrix.hpp"

#include <algorithm>

namespace pathwarp {

MacaulayMatrix::MacaulayMatrix(const Basis& basis, std::span<const Multiple> dividends,
                               std::span<const Multiple> reducers)
    : ring_(basis.ring()) {
    for (const Multiple& reducer : reducers) reducers_.push_back(expand(reducer));
    std::vector<bool> has_reducer(met_.size());
    for (const Row& reducer : reducers_) has_reducer[reducer.columns.front()] = true;
    for (const Multiple& dividend : dividends) dividends_.push_back(expand(dividend));
    // The list grows while it is read.
    for (std::size_t place = 0; place < met_.size(); ++place) {
        if (place < has_reducer.size() && has_reducer[place]) continue;
        const MonomialId monomial = met_[place];
        if (const ModularPolynomial* reducer = basis.reducer_of(monomial)) {
            reducers_.push_back(expand({ring_.monomials.quotient(monomial, reducer->lead()), reducer}));
        } else {
            standard_.push_back(monomial);
        }
    }
    // Sorting and adding a monomial to the table cost about as much as ten lookups.
    const double column_price = 10 * PriceTuning::kMonomial + static_cast<double>(basis.leaders().size());
    ring_.budget.spend(column_price * static_cast<double>(met_.size()));
    order_columns();
}

MacaulayMatrix::Row MacaulayMatrix::expand(const Multiple& multiple) {
    const std::vector<MonomialId>& terms = multiple.polynomial->monomials;
    ring_.budget.spend(PriceTuning::kMonomial * static_cast<double>(terms.size()));
    Budget::require_memory(entries_ += static_cast<double>(terms.size() * sizeof(std::uint32_t)));
    Row row{std::vector<std::uint32_t>(terms.size()), multiple.polynomial->coefficients.data()};
    if (places_.size() < ring_.monomials.size() + terms.size())
        places_.resize((ring_.monomials.size() + terms.size()) * 5 / 4);
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const MonomialId monomial = ring_.monomials.product(multiple.multiplier, terms[k]);
        if (places_[monomial] == 0) {
            met_.push_back(monomial);
            places_[monomial] = met_.size();
        }
        row.columns[k] = places_[monomial] - 1;
    }
    return row;
}

void MacaulayMatrix::order_columns() {
    const auto is_greater = [&](MonomialId a, MonomialId b) { return ring_.monomials.is_less(b, a); };
    std::sort(standard_.begin(), standard_.end(), is_greater);
    std::sort(reducers_.begin(), reducers_.end(),
              [&](const Row& a, const Row& b) { return is_greater(met_[a.columns.front()], met_[b.columns.front()]); });
    std::vector<std::uint32_t> columns(met_.size());
    std::uint32_t next = 0;
    for (const Row& reducer : reducers_) columns[reducer.columns.front()] = next++;
    for (const MonomialId monomial : standard_) columns[places_[monomial] - 1] = next++;
    for (std::vector<Row>* rows : {&reducers_, &dividends_}) {
        for (Row& row : *rows) {
            for (std::uint32_t& column : row.columns) column = columns[column];
        }
    }
}

ResidueMatrix MacaulayMatrix::take_remainders(RowBlock& block) {
    std::size_t operations = 0;
    for (std::size_t k = 0; k < reducers_.size(); ++k) operations += block.eliminate(k, reducers_[k].tail());
    ring_.budget.spend(static_cast<double>(operations) +
                       PriceTuning::kScalar * static_cast<double>(RowBlock::kRows * standard_.size()));
    return block.take_rows(reducers_.size());
}

ResidueMatrix MacaulayMatrix::remainders() {
    Budget::require_memory(static_cast<double>(dividends_.size() * standard_.size() * sizeof(Residue)));
    RowBlock block(ring_.field, met_.size());
    ResidueMatrix all;
    for (std::size_t first = 0; first < dividends_.size(); first += RowBlock::kRows) {
        for (std::size_t k = first; k < std::min(first + RowBlock::kRows, dividends_.size()); ++k) {
            const Row& row = dividends_[k];
            for (std::size_t at = 0; at < row.columns.size(); ++at)
                block.add(k - first, row.columns[at], row.values[at]);
        }
        for (Residues& remainder : take_remainders(block)) all.push_back(std::move(remainder));
    }
    all.resize(dividends_.size());
    return all;
}

ResidueMatrix MacaulayMatrix::span_of_remainders() {
    RowBlock block(ring_.field, met_.size());
    Echelon echelon(ring_.field, standard_.size(), ring_.budget);
    for (bool is_growing = true; is_growing && echelon.rank() < std::min(dividends_.size(), standard_.size());) {
        for (const Row& dividend : dividends_) {
            RowBlock::Column factors;
            for (Residue& factor : factors) factor = ring_.field.draw_residue(ring_.random);
            block.add(factors, dividend.whole());
            ring_.budget.spend(RowBlock::kRows *
                               (PriceTuning::kMonomial + static_cast<double>(dividend.columns.size())));
        }
        is_growing = echelon.insert(take_remainders(block)).size() == RowBlock::kRows;
    }
    return echelon.reduced_rows();
}

}  // namespace pathwarp
