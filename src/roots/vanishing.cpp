#include "roots/vanishing.hpp"

#include <cmath>

#include "algebra/flint_caches.hpp"
#include "certify/arb_numbers.hpp"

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

double taxicab_norm(std::complex<double> x) { return std::abs(x.real()) + std::abs(x.imag()); }

}  // namespace

VanishingTest::VanishingTest(const Polynomial& polynomial) : polynomial_(polynomial) {
    for (const auto& term : polynomial.terms()) coefficients_.push_back(nearest_complex(term.second));
}

/// If p and x may be off by e and d, their product may be off by e (|x| + d) + |p| d.
bool VanishingTest::may_vanish(const Point& point) const {
    std::complex<double> value = 0;
    double total_error = 0;
    auto coefficient = coefficients_.begin();
    for (const auto& term : polynomial_.terms()) {
        std::complex<double> product = *coefficient++;
        double error = VanishingTuning::kRoughRadius * taxicab_norm(product);
        for (std::size_t i = 0; i < term.first.size(); ++i) {
            if (term.first[i] == 0) continue;
            const double modulus = std::abs(point[i]);
            const double radius = VanishingTuning::kRoughRadius * (1 + modulus);
            for (int k = 0; k < term.first[i]; ++k) {
                if (error < VanishingTuning::kLeastProduct) return true;
                error = error * (modulus + radius) + taxicab_norm(product) * radius;
                product *= point[i];
            }
        }
        value += product;
        total_error += error;
    }
    // An overflow gives true.
    return !(std::abs(value) > total_error);
}

bool VanishingTest::vanishes(const Endpoint& root) const {
    if (!may_vanish(root.point)) return false;
    free_flint_caches_at_thread_exit();
    const double radius = std::max(VanishingTuning::kRadiusMargin * root.proof.radius, 0x1p-1022);
    const slong bits = VanishingTuning::kSpareBits + std::max(0, -std::ilogb(radius));
    const int size = static_cast<int>(root.exact.size());
    ArbMatrix point(size, 1);
    ArbBall error;
    for (int i = 0; i < size; ++i) {
        set_ball(point(i), root.exact[i], bits);
        arb_set_d(error.get(), radius * (1 + std::abs(root.point[i])));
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

}  // namespace pathwarp
