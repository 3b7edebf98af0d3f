// Moments of a polynomial, for the host in any precision and for the device.
#pragma once

#include "algebra/limits.hpp"
#include "kernels/arithmetic.hpp"

namespace pathwarp {

/// Turns the coefficients of p(x) into those of p(centre + x).
template <class Real>
PATHWARP_INLINE void taylor_shift(Real* coefficients, int count, const Real& centre) {
    for (int done = 1; done < count; ++done) {
        for (int k = count - 1; k >= done; --k) coefficients[k - 1] = coefficients[k - 1] + coefficients[k] * centre;
    }
}

/// moments[k] is the integral of (x - centre)^k p(x) over [low, high].
/// An even polynomial gives results that are mirrored to the last bit, so a symmetric descent stays symmetric.
template <class Real>
PATHWARP_INLINE void polynomial_moments(const Real* coefficients, int count, const Real& centre, const Real& low,
                                        const Real& high, Real* moments, int moment_count) {
    Real shifted[limits::kDensityDegree + 1];
    for (int k = 0; k < count; ++k) shifted[k] = coefficients[k];
    taylor_shift(shifted, count, centre);
    for (int k = 0; k < moment_count; ++k) moments[k] = 0.0;
    Real below = 1.0;
    Real above = 1.0;
    for (int power = 0; power + 1 < count + moment_count; ++power) {
        below = below * (low - centre);
        above = above * (high - centre);
        const Real integral = (above - below) / Real(power + 1.0);
        for (int k = power < count ? 0 : power - count + 1; k <= power && k < moment_count; ++k) {
            moments[k] = moments[k] + shifted[power - k] * integral;
        }
    }
}

}  // namespace pathwarp
