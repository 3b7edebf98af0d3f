#include "count/traced_algebra.hpp"

#include <algorithm>

#include "count/groebner.hpp"
#include "count/staircase.hpp"

namespace pathwarp {

TracedAlgebra::TracedAlgebra(const ExactSystem& system, Residues form, const PrimeField& field, const Random& random,
                             Budget& budget)
    : ring_(field, system.variables, random, budget), trace_(ring_), form_(std::move(form)) {
    std::vector<ModularPolynomial> generators =
        ring_.images_of(system.equations).value_or(std::vector<ModularPolynomial>());
    auto generator = generators.begin();
    for (const Polynomial& equation : system.equations) {
        if (equation.is_zero()) continue;
        trace_.give(*generator);
        for (const MonomialId monomial : generator++->monomials) {
            const std::span<const Exponent> exponents = ring_.monomials.exponents(monomial);
            coefficients_.push_back(&equation.terms().at(trimmed({exponents.begin(), exponents.end()})));
        }
    }
    const ModularPolynomial one{{MonomialTable::kOne}, {1}};
    const ModularPolynomial linear = linear_form(form_);
    trace_.give(one);
    trace_.give(linear);

    const Basis basis = groebner_basis(ring_, generators, &trace_);
    const std::vector<MonomialId> staircase = standard_monomials(basis);
    size_ = staircase.size();
    std::vector<Multiple> products;
    products.reserve(size_ + 1 + form_.size());
    for (const MonomialId monomial : staircase) products.push_back({monomial, &linear});
    products.push_back({MonomialTable::kOne, &one});
    for (const MonomialId unknown : linear.monomials) products.push_back({unknown, &one});
    const MacaulayMatrix matrix(basis, products);
    results_ = trace_.record_remainders(matrix);
    trace_.finish();
    std::unordered_map<MonomialId, std::uint32_t> places;
    for (const MonomialId monomial : staircase) places.emplace(monomial, places.size());
    for (Trace::Row& row : results_) {
        for (std::uint32_t& column : row.columns) column = places.at(matrix.standard_monomials()[column]);
    }
}

std::vector<std::optional<RootAlgebra>> TracedAlgebra::in_fields(std::span<const PrimeField> fields) const {
    ring_.budget.spend(PriceTuning::kCoefficient * static_cast<double>(coefficients_.size() * fields.size()));
    std::vector<std::optional<RootAlgebra>> algebras(fields.size(), RootAlgebra());
    Trace::Numbers numbers;
    for (const Gaussian* coefficient : coefficients_) {
        RowBlock::Column& residues = numbers.emplace_back();
        for (std::size_t r = 0; r < fields.size(); ++r) {
            residues[r] = fields[r].residue_of(*coefficient).value_or(0);
            if (residues[r] == 0) algebras[r].reset();
        }
    }
    numbers.emplace_back().fill(1);
    for (const Residue coefficient : form_) numbers.emplace_back().fill(coefficient);
    const std::array<bool, RowBlock::kRows> is_lucky = trace_.replay(fields, numbers, ring_.budget);
    for (std::size_t r = 0; r < fields.size(); ++r) {
        std::optional<RootAlgebra>& algebra = algebras[r];
        if (!is_lucky[r]) algebra.reset();
        if (!algebra) continue;
        for (const Trace::Row& row : results_) {
            ResidueMatrix& matrix = algebra->size() < size_ ? algebra->multiplication : algebra->unit_multiples;
            Residues& entries = matrix.emplace_back(size_);
            for (std::size_t k = 0; k < row.columns.size(); ++k) entries[row.columns[k]] = numbers[row.first + k][r];
        }
    }
    return algebras;
}

}  // namespace pathwarp
