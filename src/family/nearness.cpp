#include "family/nearness.hpp"

#include <algorithm>
#include <cmath>

#include "endgame/caution.hpp"

namespace pathwarp {
namespace {

/// Lower limits give more families a second generic instance.
struct SpanTuning {
    /// So many bits may lie between the magnitudes and 1, and the second number between their products.
    static constexpr int kParameters = 10;
    static constexpr int kProducts = 36;
};

template <class BitsOfTerm>
int widest_span(std::span<const Formula> equations, BitsOfTerm bits_of) {
    double widest = 0;
    for (const Formula& equation : equations) {
        double smallest = HUGE_VAL;
        double largest = -HUGE_VAL;
        for (const auto& [monomial, coefficient] : equation.expanded.terms()) {
            const double bits = bits_of(monomial, coefficient);
            smallest = std::min(smallest, bits);
            largest = std::max(largest, bits);
        }
        widest = std::max(widest, largest - smallest);
    }
    return static_cast<int>(widest);
}

}  // namespace

int coefficient_height(std::span<const Formula> equations) {
    std::vector<const Polynomial*> expanded(equations.size());
    std::ranges::transform(equations, expanded.begin(), [](const Formula& next) { return &next.expanded; });
    return Caution::for_equations(expanded).height;
}

int coefficient_span(std::span<const Formula> equations) {
    return widest_span(equations, [](const Monomial& /*monomial*/, const Gaussian& coefficient) {
        return log2_magnitude(coefficient);
    });
}

bool has_wide_parameters(const PolynomialSystem& family, std::span<const double> magnitudes) {
    int lowest = 0;
    int highest = 0;
    for (const double magnitude : magnitudes) {
        lowest = std::min(lowest, std::ilogb(magnitude));
        highest = std::max(highest, std::ilogb(magnitude));
    }
    const auto product_bits = [&](const Monomial& monomial, const Gaussian& /*coefficient*/) {
        double bits = 0;
        for (int k = family.size(); k < std::ssize(monomial); ++k)
            bits += monomial[k] * std::log2(magnitudes[k - family.size()]);
        return bits;
    };
    return highest - lowest > SpanTuning::kParameters ||
           widest_span(family.equations, product_bits) > SpanTuning::kProducts;
}

}  // namespace pathwarp
