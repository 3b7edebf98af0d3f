#include "solve/nearness.hpp"

#include <algorithm>
#include <cmath>

#include "endgame/caution.hpp"

namespace pathwarp {
namespace {

struct SpanTuning {
    /// A size counts if one in so many roots reaches it. Some roots of any large system are far out by chance.
    static constexpr std::size_t kRootsPerWitness = 4;
    /// A coordinate within this many bits of the accuracy may be the rounding error of a zero.
    static constexpr int kNoiseBits = 13;
};

}  // namespace

int coefficient_height(std::span<const Formula> equations) {
    std::vector<const Polynomial*> expanded(equations.size());
    std::ranges::transform(equations, expanded.begin(), [](const Formula& next) { return &next.expanded; });
    return Caution::for_equations(expanded).height;
}

int coefficient_span(std::span<const Formula> equations, std::span<const int> exponents) {
    double widest = 0;
    for (const Formula& equation : equations) {
        double smallest = HUGE_VAL;
        double largest = -HUGE_VAL;
        for (const auto& [monomial, coefficient] : equation.expanded.terms()) {
            double bits = log2_magnitude(coefficient);
            for (int j = 0; j < std::ssize(exponents); ++j) bits += 1.0 * exponents[j] * exponent_of(monomial, j);
            smallest = std::min(smallest, bits);
            largest = std::max(largest, bits);
        }
        widest = std::max(widest, largest - smallest);
    }
    return static_cast<int>(widest);
}

int coordinate_span(std::span<const Point> roots, int accurate_bits) {
    const double noise = std::ldexp(1.0, SpanTuning::kNoiseBits - accurate_bits);
    double widest = 0;
    std::vector<double> bits(roots.size());
    for (std::size_t j = 0; !roots.empty() && j < roots.front().size(); ++j) {
        std::ranges::transform(roots, bits.begin(), [&](const Point& root) {
            const double size = std::abs(root[j]);
            return size <= noise ? 0 : std::abs(std::log2(size));
        });
        const auto witness = bits.begin() + static_cast<std::ptrdiff_t>(bits.size() / SpanTuning::kRootsPerWitness);
        std::ranges::nth_element(bits, witness, std::greater{});
        widest = std::max(widest, *witness);
    }
    return static_cast<int>(widest);
}

}  // namespace pathwarp
