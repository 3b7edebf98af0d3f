// Moments of a polynomial density, in any precision.
#pragma once

#include <span>

#include "algebra/polynomial.hpp"
#include "coverage/moments.hpp"
#include "endgame/precision.hpp"

namespace pathwarp {

template <class Real>
std::vector<Real> rounded_coefficients(const Polynomial& polynomial) {
    std::vector<Real> rounded;
    for (const Rational& coefficient : dense_coefficients(polynomial))
        rounded.push_back(from_rational<Real>(coefficient));
    return rounded;
}

template <class Real>
Real horner(std::span<const Real> coefficients, const Real& x) {
    Real sum = 0.0;
    for (auto next = coefficients.rbegin(); next != coefficients.rend(); ++next) sum = sum * x + *next;
    return sum;
}

template <class Real>
class PolynomialDensity {
public:
    explicit PolynomialDensity(const Polynomial& density) : coefficients_(rounded_coefficients<Real>(density)) {}

    Real value(const Real& x) const { return horner<Real>(coefficients_, x); }

    /// moments[k] is the integral of (x - centre)^k density(x) over [low, high].
    void moments(const Real& centre, const Real& low, const Real& high, std::span<Real> moments) const {
        polynomial_moments(coefficients_.data(), static_cast<int>(coefficients_.size()), centre, low, high,
                           moments.data(), static_cast<int>(moments.size()));
    }

private:
    std::vector<Real> coefficients_;
};

}  // namespace pathwarp
