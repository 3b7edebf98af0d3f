#include "coverage/polynomial_cost.hpp"

#include <algorithm>

#include "algebra/rounded_polynomial.hpp"
#include "coverage/moments.hpp"

namespace pathwarp {

// The loss is even and has no constant, so its integral against a density begins with y^3.
PolynomialCost::PolynomialCost(const Polynomial& loss, std::size_t width) {
    const std::vector<Rational> coefficients = dense_coefficients(loss);
    for (std::size_t n = 2; n < coefficients.size(); n += 2) {
        for (std::size_t k = 0; k < width; ++k)
            terms_.push_back({k, n + k - 2, from_rational<dd_real>(Rational(coefficients[n] / (n + k + 1)))});
    }
    integral_.resize(terms_.empty() ? 1 : terms_.back().power + 1);
}

dd_real PolynomialCost::integral_to(const dd_real& y) const {
    dd_real sum = integral_.back();
    for (std::size_t power = integral_.size() - 1; power-- > 0;) sum = sum * y + integral_[power];
    return sum * (sqr(y) * y);
}

// Each cell adds the integral of loss(y) density(p + y), where p is its vehicle.
dd_real PolynomialCost::operator()(std::span<const dd_real> density, std::span<const double> positions) {
    dd_real total = 0.0;
    dd_real low = dd_real::sub(-1, positions.front());
    for (std::size_t i = 0; i < positions.size(); ++i) {
        const dd_real high = i + 1 < positions.size() ? mul_pwr2(dd_real::sub(positions[i + 1], positions[i]), 0.5)
                                                      : dd_real::sub(1, positions[i]);
        shifted_.assign(density.begin(), density.end());
        taylor_shift(shifted_.data(), static_cast<int>(shifted_.size()), dd_real(positions[i]));
        std::ranges::fill(integral_, 0.0);
        for (const auto& [k, power, weight] : terms_) integral_[power] += weight * shifted_[k];
        total += integral_to(high) - integral_to(low);
        low = -high;
    }
    return total;
}

}  // namespace pathwarp
