#include "count/groebner.hpp"

#include <algorithm>
#include <limits>

#include "count/critical_pairs.hpp"
#include "count/macaulay_matrix.hpp"

namespace pathwarp {
namespace {

/// An S-polynomial is the difference of two multiples with one leading monomial, so one of them reduces the others.
void split_pairs(const Basis& basis, const std::vector<CriticalPair>& pairs, std::vector<Multiple>& dividends,
                 std::vector<Multiple>& reducers) {
    std::vector<std::pair<MonomialId, std::uint32_t>> halves;
    for (const CriticalPair& pair : pairs)
        halves.insert(halves.end(), {{pair.lcm, pair.first}, {pair.lcm, pair.second}});
    std::sort(halves.begin(), halves.end(), std::greater());
    halves.erase(std::unique(halves.begin(), halves.end()), halves.end());
    for (std::size_t k = 0; k < halves.size(); ++k) {
        const auto [lcm, index] = halves[k];
        const bool is_first = k == 0 || halves[k - 1].first != lcm;
        (is_first ? reducers : dividends)
            .push_back({basis.ring().monomials.quotient(lcm, basis[index].lead()), &basis[index]});
    }
}

ModularPolynomial polynomial_of(const Residues& row, const std::vector<MonomialId>& columns) {
    ModularPolynomial polynomial;
    for (std::size_t k = 0; k < row.size(); ++k) {
        if (row[k] == 0) continue;
        polynomial.monomials.push_back(columns[k]);
        polynomial.coefficients.push_back(row[k]);
    }
    return polynomial;
}

}  // namespace

Basis groebner_basis(Ring& ring, std::span<const ModularPolynomial> generators, Trace* trace) {
    const auto degree_of = [&](const Multiple& input) { return ring.monomials.degree(input.polynomial->lead()); };
    std::vector<Multiple> inputs;
    for (const ModularPolynomial& generator : generators) inputs.push_back({MonomialTable::kOne, &generator});
    std::ranges::stable_sort(inputs, {}, degree_of);
    Basis basis(ring);
    CriticalPairs pairs;
    constexpr int kNoDegree = std::numeric_limits<int>::max();
    for (auto waiting = inputs.begin(); basis.reducer_of(MonomialTable::kOne) == nullptr;) {
        const int degree = std::min(pairs.least_degree(ring.monomials).value_or(kNoDegree),
                                    waiting == inputs.end() ? kNoDegree : degree_of(*waiting));
        if (degree == kNoDegree) break;
        std::vector<Multiple> dividends;
        std::vector<Multiple> reducers;
        split_pairs(basis, pairs.take_degree(degree, ring.monomials), dividends, reducers);
        for (; waiting != inputs.end() && degree_of(*waiting) == degree; ++waiting) dividends.push_back(*waiting);

        MacaulayMatrix matrix(basis, dividends, reducers);
        std::vector<ModularPolynomial> elements;
        for (const Residues& row : matrix.span_of_remainders())
            elements.push_back(polynomial_of(row, matrix.standard_monomials()));
        if (trace != nullptr) trace->record_span(matrix, elements);
        // The leading monomials descend, so none is a multiple of an earlier one.
        for (ModularPolynomial& element : elements) {
            pairs.update(basis, element.lead());
            basis.add(std::move(element));
        }
    }
    return basis;
}

}  // namespace pathwarp
