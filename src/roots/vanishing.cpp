#include "roots/vanishing.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/arb_numbers.hpp"
#include "algebra/flint_caches.hpp"

namespace pathwarp {
namespace {

struct VanishingTuning {
    /// The errors of a point in doubles, and of a sum at it, are far below this share of 1 + |x_i|.
    static constexpr double kRoughRadius = 1e-9;
    /// A product below this may have lost digits to underflow.
    static constexpr double kLeastProduct = 1e-280;
    /// The radius of a singular end is no proof, so it is widened by this factor.
    static constexpr double kRadiusMargin = 8;
    /// The balls have this many bits beyond the radius.
    static constexpr slong kSpareBits = 64;
};

/// The exponent must be positive.
template <class Number>
Number raised(Number base, int exponent) {
    if (exponent == 1) return base;
    const Number even = raised(base * base, exponent / 2);
    return exponent % 2 == 0 ? even : even * base;
}

}  // namespace

VanishingTest::VanishingTest(const Polynomial& polynomial) : polynomial_(polynomial) {
    for (const auto& term : polynomial.terms()) coefficients_.push_back(nearest_complex(term.second));
}

/// If each x_i may be off by d_i, a term moves no further than its modulus does from |x_i| to |x_i| + d_i.
bool VanishingTest::may_vanish(const Point& point) const {
    std::complex<double> value = 0;
    double error = 0;
    auto coefficient = coefficients_.begin();
    for (const auto& term : polynomial_.terms()) {
        std::complex<double> product = *coefficient++;
        double most = (1 + VanishingTuning::kRoughRadius) * std::abs(product);
        for (std::size_t i = 0; i < term.first.size(); ++i) {
            if (term.first[i] == 0) continue;
            const double modulus = std::abs(point[i]);
            const double reach = raised(modulus + VanishingTuning::kRoughRadius * (1 + modulus), term.first[i]);
            if (std::min({most, reach, most * reach}) < VanishingTuning::kLeastProduct) return true;
            most *= reach;
            product *= raised(point[i], term.first[i]);
        }
        value += product;
        error += most - std::abs(product);
    }
    // An overflow gives true.
    return !(std::abs(value) > error);
}

bool VanishingTest::vanishes(const Endpoint& root) const {
    if (!may_vanish(root.point)) return false;
    return vanishes_near(root.exact, VanishingTuning::kRadiusMargin * root.proof.radius, 0);
}

bool VanishingTest::vanishes_near(const ExactPoint& centre, double radius, int extra_bits) const {
    free_flint_caches_at_thread_exit();
    radius = std::max(radius, 0x1p-1022);
    const slong bits = VanishingTuning::kSpareBits + std::max(0, -std::ilogb(radius)) + extra_bits;
    const int size = static_cast<int>(centre.size());
    ArbMatrix point(size, 1);
    ArbBall error;
    for (int i = 0; i < size; ++i) {
        set_ball(point(i), centre[i], bits);
        arb_set_d(error.get(), radius * (1 + std::abs(nearest_complex(centre[i]))));
        arb_mul_2exp_si(error.get(), error.get(), -extra_bits);
        arb_add_error(acb_realref(point(i)), error.get());
        arb_add_error(acb_imagref(point(i)), error.get());
    }
    ArbMatrix scratch(3, 1);
    acb_ptr value = scratch(0);
    acb_ptr product = scratch(1);
    acb_ptr power = scratch(2);
    for (const auto& [monomial, coefficient] : polynomial_.terms()) {
        set_ball(product, coefficient, bits);
        for (std::size_t i = 0; i < monomial.size(); ++i) {
            acb_pow_ui(power, point(static_cast<int>(i)), monomial[i], bits);
            acb_mul(product, product, power, bits);
        }
        acb_add(value, value, product, bits);
    }
    return acb_contains_zero(value) != 0;
}

bool all_vanish(std::span<const VanishingTest> tests, const Endpoint& root) {
    return std::ranges::all_of(tests, [&](const VanishingTest& test) { return test.may_vanish(root.point); }) &&
           std::ranges::all_of(tests, [&](const VanishingTest& test) { return test.vanishes(root); });
}

}  // namespace pathwarp
