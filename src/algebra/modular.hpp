// The little arithmetic modulo a prime that every solve needs. FLINT has it too, but takes longer to load than a small
// system takes to solve.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace pathwarp {

/// Euclid's algorithm. The prime is below 2^31, and does not divide the value.
inline std::uint32_t inverse_modulo(std::uint32_t value, std::uint32_t prime) {
    // Each remainder is its factor times the value.
    std::int64_t factor = 1;
    std::int64_t last_factor = 0;
    for (std::uint32_t remainder = value, last_remainder = prime; remainder > 1;) {
        last_factor = std::exchange(factor, last_factor - std::int64_t{last_remainder / remainder} * factor);
        last_remainder = std::exchange(remainder, last_remainder % remainder);
    }
    return static_cast<std::uint32_t>(factor < 0 ? factor + prime : factor);
}

/// The coefficients of a polynomial on a line, modulo IrreducibilityTuning::kPrime, from the constant up. The last is
/// not zero.
using LinePolynomial = std::vector<std::uint32_t>;

/// The polynomial of least degree with these values at 0, 1, 2 and so on.
LinePolynomial interpolate(std::vector<std::uint32_t> values);

/// The degrees of the irreducible factors in ascending order, each as often as its factor divides the polynomial.
std::vector<int> factor_degrees(const LinePolynomial& polynomial);

}  // namespace pathwarp
