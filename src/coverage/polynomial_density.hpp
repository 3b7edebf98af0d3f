// Moments of a polynomial density, in any precision.
#pragma once

#include <memory>
#include <span>

#include "algebra/rounded_polynomial.hpp"
#include "chain/density.hpp"
#include "coverage/moments.hpp"

namespace pathwarp {

template <class Real>
class PolynomialDensity {
public:
    explicit PolynomialDensity(const Polynomial& density) : coefficients_(rounded_coefficients<Real>(density)) {}

    /// Serves another density without allocating, rounded to doubles. The first number is the constant.
    void assign(std::span<const dd_real> coefficients) {
        coefficients_.resize(coefficients.size());
        for (std::size_t k = 0; k < coefficients.size(); ++k) coefficients_[k] = to_double(coefficients[k]);
    }

    Real value(const Real& x) const { return horner<Real>(coefficients_, x); }

    /// moments[k] is the integral of (x - centre)^k density(x) over [low, high].
    void moments(const Real& centre, const Real& low, const Real& high, std::span<Real> moments) const {
        polynomial_moments(coefficients_.data(), static_cast<int>(coefficients_.size()), centre, low, high,
                           moments.data(), static_cast<int>(moments.size()));
    }

private:
    std::vector<Real> coefficients_;
};

/// Computes in as much precision as the cancellation among the coefficients calls for, or if `is_precise`, in more.
std::unique_ptr<Density> make_density(const Polynomial& polynomial, bool is_precise = false);

}  // namespace pathwarp
