#include "count/ring.hpp"

#include <algorithm>

namespace pathwarp {

std::optional<std::vector<ModularPolynomial>> Ring::images_of(std::span<const Polynomial> equations) {
    std::vector<ModularPolynomial> images;
    for (const Polynomial& equation : equations) {
        if (equation.is_zero()) continue;
        budget.spend(PriceTuning::kCoefficient * static_cast<double>(equation.terms().size()));
        std::vector<std::pair<MonomialId, Residue>> terms;
        for (const auto& [monomial, coefficient] : equation.terms()) {
            const Residue residue = field.residue_of(coefficient).value_or(0);
            if (residue == 0) return std::nullopt;
            terms.emplace_back(monomials.insert(monomial), residue);
        }
        std::sort(terms.begin(), terms.end(),
                  [&](const auto& a, const auto& b) { return monomials.is_less(b.first, a.first); });
        ModularPolynomial& image = images.emplace_back();
        for (const auto& [monomial, residue] : terms) {
            image.monomials.push_back(monomial);
            image.coefficients.push_back(residue);
        }
    }
    return images;
}

}  // namespace pathwarp
