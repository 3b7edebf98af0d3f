// Exact conversions of complex numbers, in any of the host's precisions.
#pragma once

#include "algebra/real_types.hpp"
#include "kernels/arithmetic.hpp"

namespace pathwarp {

template <class Real>
Complex<Real> from_gaussian(const Gaussian& value) {
    return {from_rational<Real>(value.re), from_rational<Real>(value.im)};
}
template <class Real>
Gaussian to_gaussian(const Complex<Real>& value) {
    return {to_rational(value.re), to_rational(value.im)};
}

}  // namespace pathwarp
