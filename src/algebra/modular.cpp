#include "algebra/modular.hpp"

#include <bit>

#include "algebra/tuning.hpp"

namespace pathwarp {
namespace {

constexpr std::uint32_t kModulus = IrreducibilityTuning::kPrime;
static_assert(std::uint64_t{kModulus} * kModulus * (IrreducibilityTuning::kHighestDegree + 1) <= UINT32_MAX,
              "a coefficient of a product is reduced only once");

int degree_of(const LinePolynomial& polynomial) { return static_cast<int>(polynomial.size()) - 1; }

void drop_leading_zeros(LinePolynomial& polynomial) {
    while (!polynomial.empty() && polynomial.back() == 0) polynomial.pop_back();
}

/// Returns the quotient, and leaves the remainder.
LinePolynomial divide(LinePolynomial& rest, const LinePolynomial& divisor) {
    if (rest.size() < divisor.size()) return {};
    LinePolynomial quotient(rest.size() - divisor.size() + 1);
    const std::uint32_t inverse = inverse_modulo(divisor.back(), kModulus);
    for (std::size_t k = quotient.size(); k-- > 0;) {
        quotient[k] = rest[k + divisor.size() - 1] * inverse % kModulus;
        for (std::size_t j = 0; j < divisor.size(); ++j)
            rest[k + j] = (rest[k + j] + (kModulus - quotient[k]) * divisor[j]) % kModulus;
    }
    drop_leading_zeros(rest);
    return quotient;
}

LinePolynomial common_divisor(LinePolynomial a, LinePolynomial b) {
    for (; !b.empty(); a.swap(b)) divide(a, b);
    return a;
}

LinePolynomial product_modulo(const LinePolynomial& a, const LinePolynomial& b, const LinePolynomial& modulus) {
    LinePolynomial product(a.size() + b.size());
    for (std::size_t i = 0; i < a.size(); ++i) {
        for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
    }
    for (std::uint32_t& coefficient : product) coefficient %= kModulus;
    drop_leading_zeros(product);
    divide(product, modulus);
    return product;
}

/// Raises to the power of the prime.
LinePolynomial frobenius(const LinePolynomial& base, const LinePolynomial& modulus) {
    LinePolynomial power = base;
    for (std::uint32_t bit = std::bit_floor(kModulus) / 2; bit != 0; bit /= 2) {
        power = product_modulo(power, power, modulus);
        if ((kModulus & bit) != 0) power = product_modulo(power, base, modulus);
    }
    return power;
}

LinePolynomial minus_x(LinePolynomial polynomial) {
    if (polynomial.size() < 2) polynomial.resize(2);
    polynomial[1] = (polynomial[1] + kModulus - 1) % kModulus;
    drop_leading_zeros(polynomial);
    return polynomial;
}

}  // namespace

// Newton's divided differences, and then Horner's rule on them.
LinePolynomial interpolate(std::vector<std::uint32_t> values) {
    const auto count = static_cast<std::uint32_t>(values.size());
    for (std::uint32_t order = 1; order < count; ++order) {
        const std::uint32_t inverse = inverse_modulo(order, kModulus);
        for (std::uint32_t k = count - 1; k >= order; --k)
            values[k] = (values[k] + kModulus - values[k - 1]) * inverse % kModulus;
    }
    for (std::uint32_t node = count; node-- > 0;) {
        for (std::uint32_t k = node; k + 1 < count; ++k)
            values[k] = (values[k] + (kModulus - node) * values[k + 1]) % kModulus;
    }
    drop_leading_zeros(values);
    return values;
}

// Distinct-degree factorisation: x^(p^d) - x is the product of the irreducible polynomials whose degrees divide d.
std::vector<int> factor_degrees(const LinePolynomial& polynomial) {
    std::vector<int> degrees;
    LinePolynomial rest = polynomial;
    LinePolynomial power{0, 1};
    for (int degree = 1; 2 * degree <= degree_of(rest); ++degree) {
        power = frobenius(power, rest);
        for (LinePolynomial part = minus_x(power); degree_of(part = common_divisor(rest, part)) > 0;) {
            degrees.insert(degrees.end(), degree_of(part) / degree, degree);
            rest = divide(rest, part);
        }
    }
    if (degree_of(rest) > 0) degrees.push_back(degree_of(rest));
    return degrees;
}

}  // namespace pathwarp
