#include "solve/nearness.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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
    double widest = 1;
    std::vector<double> ratios(roots.size());
    for (std::size_t j = 0; !roots.empty() && j < roots.front().size(); ++j) {
        std::ranges::transform(roots, ratios.begin(), [&](const Point& root) {
            // The square is far quicker than std::abs, but has half the range.
            const double square = std::norm(root[j]);
            const double size = std::isnormal(square) ? std::sqrt(square) : std::abs(root[j]);
            return size <= noise ? 1 : std::max(size, 1 / size);
        });
        const auto witness = ratios.begin() + static_cast<std::ptrdiff_t>(ratios.size() / SpanTuning::kRootsPerWitness);
        std::ranges::nth_element(ratios, witness, std::greater{});
        widest = std::max(widest, *witness);
    }
    return std::min(std::ilogb(widest), std::numeric_limits<double>::max_exponent);
}

}  // namespace pathwarp
