// A polynomial in one variable as a list of rounded coefficients, the constant first.
#pragma once

#include <span>

#include "algebra/polynomial.hpp"
#include "algebra/real_types.hpp"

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

}  // namespace pathwarp
