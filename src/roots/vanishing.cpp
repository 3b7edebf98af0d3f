#include "roots/vanishing.hpp"

#include <cmath>

namespace pathwarp {

VanishingTest::VanishingTest(const Polynomial& polynomial) : polynomial_(polynomial) {
    for (const auto& term : polynomial.terms()) coefficients_.push_back(nearest_complex(term.second));
}

bool VanishingTest::may_vanish(const Point& point) const {
    std::complex<double> value = 0;
    double size = 0;
    auto coefficient = coefficients_.begin();
    for (const auto& term : polynomial_.terms()) {
        std::complex<double> product = *coefficient++;
        double bound = std::abs(product.real()) + std::abs(product.imag());
        for (std::size_t i = 0; i < term.first.size(); ++i) {
            for (int k = 0; k < term.first[i]; ++k) {
                product *= point[i];
                bound *= 1 + std::abs(point[i].real()) + std::abs(point[i].imag());
            }
        }
        value += product;
        size += bound;
    }
    // The errors of the point and of the sum are far below this share of the terms. An overflow gives true.
    constexpr double kNegligibleShare = 1e-9;
    return !(std::abs(value) > kNegligibleShare * size);
}

bool VanishingTest::vanishes(const Endpoint& root) const {
    if (!may_vanish(root.point)) return false;
    Gaussian value;
    double log2_largest_term = -HUGE_VAL;
    for (const auto& [monomial, coefficient] : polynomial_.terms()) {
        Gaussian product = coefficient;
        double log2_bound = log2_magnitude(coefficient);
        for (std::size_t i = 0; i < monomial.size(); ++i) {
            for (int k = 0; k < monomial[i]; ++k) product = product * root.exact[i];
            log2_bound += monomial[i] * std::log2(1 + std::abs(root.point[i]));
        }
        value += product;
        log2_largest_term = std::max(log2_largest_term, log2_bound);
    }
    const double slope = static_cast<double>(coefficients_.size()) * polynomial_.degree();
    return value.is_zero() || log2_magnitude(value) <= log2_largest_term + std::log2(2 * slope * root.proof.radius);
}

}  // namespace pathwarp
