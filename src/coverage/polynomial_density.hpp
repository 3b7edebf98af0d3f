// Moments of a polynomial density, in any precision.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "algebra/limits.hpp"
#include "algebra/polynomial.hpp"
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

/// An even density gives results that are mirrored to the last bit, so a symmetric descent stays symmetric.
template <class Real>
class PolynomialDensity {
public:
    explicit PolynomialDensity(const Polynomial& density) : coefficients_(rounded_coefficients<Real>(density)) {}

    Real value(const Real& x) const { return horner<Real>(coefficients_, x); }

    /// moments[k] is the integral of (x - centre)^k density(x) over [low, high].
    void moments(const Real& centre, const Real& low, const Real& high, std::span<Real> moments) const {
        const std::size_t count = coefficients_.size();
        std::array<Real, limits::kDensityDegree + 1> shifted;  // the Taylor coefficients at the centre
        std::copy(coefficients_.begin(), coefficients_.end(), shifted.begin());
        for (std::size_t done = 1; done < count; ++done) {
            for (std::size_t k = count - 1; k >= done; --k) shifted[k - 1] = shifted[k - 1] + shifted[k] * centre;
        }
        std::fill(moments.begin(), moments.end(), Real(0.0));
        Real below = 1.0;
        Real above = 1.0;
        for (std::size_t power = 0; power + 1 < count + moments.size(); ++power) {
            below = below * (low - centre);
            above = above * (high - centre);
            const Real integral = (above - below) / Real(static_cast<double>(power + 1));
            for (std::size_t k = power < count ? 0 : power - count + 1; k <= power && k < moments.size(); ++k) {
                moments[k] = moments[k] + shifted[power - k] * integral;
            }
        }
    }

private:
    std::vector<Real> coefficients_;
};

}  // namespace pathwarp
