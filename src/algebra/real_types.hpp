// The host's number types, and their exact conversions.
// QD's double-doubles and quad-doubles are from Hida, Li and Bailey, "Algorithms for quad-double precision floating
// point arithmetic", 2001.
#pragma once

// QD then finds the rounding error of a product in one operation instead of sixteen.
#define QD_FMS(a, b, c) __builtin_fma(a, b, -(c))

#include <mpfr.h>
#include <qd/dd_real.h>
#include <qd/qd_real.h>

#include <array>
#include <cmath>

#include "algebra/rational.hpp"
#include "runtime/strict_math.hpp"

namespace pathwarp {

/// An MPFR number that holds its own digits. Unlike a double-double, it hardly ever overflows.
template <int kBits>
class BigFloat {
public:
    BigFloat() { mpfr_custom_init_set(value_, MPFR_ZERO_KIND, 0, kBits, limbs_.data()); }
    BigFloat(double value) : BigFloat() { mpfr_set_d(value_, value, MPFR_RNDN); }
    explicit BigFloat(const Rational& value) : BigFloat() { mpfr_set_q(value_, value.get_mpq_t(), MPFR_RNDN); }
    BigFloat(const BigFloat& other) : BigFloat() { *this = other; }
    BigFloat& operator=(const BigFloat& other) {
        if (this != &other) mpfr_set(value_, other.value_, MPFR_RNDN);
        return *this;
    }

    friend BigFloat operator+(const BigFloat& a, const BigFloat& b) { return apply(mpfr_add, a.value_, b.value_); }
    friend BigFloat operator-(const BigFloat& a, const BigFloat& b) { return apply(mpfr_sub, a.value_, b.value_); }
    friend BigFloat operator*(const BigFloat& a, const BigFloat& b) { return apply(mpfr_mul, a.value_, b.value_); }
    friend BigFloat operator/(const BigFloat& a, const BigFloat& b) { return apply(mpfr_div, a.value_, b.value_); }
    friend BigFloat operator-(const BigFloat& a) { return apply(mpfr_neg, a.value_); }
    friend BigFloat sqrt(const BigFloat& a) { return apply(mpfr_sqrt, a.value_); }
    friend BigFloat exp(const BigFloat& a) { return apply(mpfr_exp, a.value_); }
    friend BigFloat sin(const BigFloat& a) { return apply(mpfr_sin, a.value_); }
    friend BigFloat cos(const BigFloat& a) { return apply(mpfr_cos, a.value_); }
    friend BigFloat atan(const BigFloat& a) { return apply(mpfr_atan, a.value_); }
    friend bool operator<(const BigFloat& a, const BigFloat& b) { return mpfr_less_p(a.value_, b.value_) != 0; }
    friend bool operator<=(const BigFloat& a, const BigFloat& b) { return mpfr_lessequal_p(a.value_, b.value_) != 0; }
    friend bool operator>(const BigFloat& a, const BigFloat& b) { return b < a; }
    friend bool operator>=(const BigFloat& a, const BigFloat& b) { return b <= a; }
    friend double to_double(const BigFloat& a) { return mpfr_get_d(a.value_, MPFR_RNDN); }
    friend Rational to_rational(const BigFloat& a) {
        Rational result;
        mpfr_get_q(result.get_mpq_t(), a.value_);
        return result;
    }

private:
    template <class Operation, class... Operands>
    static BigFloat apply(Operation operation, Operands... operands) {
        BigFloat result;
        operation(result.value_, operands..., MPFR_RNDN);
        return result;
    }

    std::array<mp_limb_t, kBits / GMP_NUMB_BITS> limbs_;
    mpfr_t value_;
};

using ::to_double;
inline double to_double(double value) { return value; }

template <class Real>
inline constexpr int kPrecisionBits = 104;
template <>
inline constexpr int kPrecisionBits<qd_real> = 200;
template <int kBits>
inline constexpr int kPrecisionBits<BigFloat<kBits>> = kBits;

/// The value must be finite.
inline Rational to_rational(const dd_real& value) { return Rational(value.x[0]) + Rational(value.x[1]); }
inline Rational to_rational(const qd_real& value) {
    return Rational(value.x[0]) + Rational(value.x[1]) + Rational(value.x[2]) + Rational(value.x[3]);
}

template <class Real>
Real from_rational(const Rational& value) {
    return Real(value);
}
template <>
inline double from_rational(const Rational& value) {
    return nearest_double(value);
}
template <>
inline dd_real from_rational(const Rational& value) {
    const double head = nearest_double(value);
    return {head, std::isfinite(head) ? nearest_double(value - head) : 0};
}
template <>
inline qd_real from_rational(const Rational& value) {
    qd_real result = nearest_double(value);
    Rational rest = value;
    for (int k = 0; k < 3 && std::isfinite(result.x[0]) && (rest -= result.x[k]) != 0; ++k)
        result.x[k + 1] = nearest_double(rest);
    return result;
}

}  // namespace pathwarp
