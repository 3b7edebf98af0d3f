// A factor of degree k stays one on any line, modulo any prime, as long as the polynomial keeps its degree there.
// So k must be a sum of the degrees of the factors on each such line, and a few lines leave no k but 0 and the whole.
#include "algebra/irreducibility.hpp"

#include <bitset>
#include <random>

#include "algebra/modular.hpp"
#include "algebra/tuning.hpp"

namespace pathwarp {
namespace {

constexpr std::uint32_t kPrime = IrreducibilityTuning::kPrime;

using Degrees = std::bitset<IrreducibilityTuning::kHighestDegree + 1>;

/// The values at the points 0, 1, ..., degree of a random line.
std::vector<std::uint32_t> values_on_line(const Polynomial& polynomial, const std::vector<std::uint32_t>& coefficients,
                                          int degree, std::minstd_rand& random) {
    std::vector<std::uint32_t> point(polynomial.variable_count());
    std::vector<std::uint32_t> direction(point.size());
    for (std::size_t i = 0; i < point.size(); ++i) {
        point[i] = random() % kPrime;
        direction[i] = random() % kPrime;
    }
    std::vector<std::uint32_t> values(degree + 1);
    for (std::uint32_t& value : values) {
        auto coefficient = coefficients.begin();
        for (const auto& term : polynomial.terms()) {
            std::uint32_t product = *coefficient++;
            for (std::size_t i = 0; i < term.first.size(); ++i) {
                for (int k = 0; k < term.first[i]; ++k) product = product * point[i] % kPrime;
            }
            value = (value + product) % kPrime;
        }
        for (std::size_t i = 0; i < point.size(); ++i) point[i] += direction[i];
    }
    return values;
}

/// Gives the degrees of the divisors of the polynomial through these values. If its own degree has dropped, the line
/// rules nothing out, so this gives every degree.
Degrees degrees_of_divisors(const std::vector<std::uint32_t>& values) {
    const LinePolynomial restricted = interpolate(values);
    if (restricted.size() < values.size()) return Degrees().set();
    Degrees degrees = 1;
    for (const int degree : factor_degrees(restricted)) degrees |= degrees << degree;
    return degrees;
}

}  // namespace

bool is_surely_irreducible(const Polynomial& polynomial) {
    const int degree = polynomial.degree();
    if (degree == 0 || degree > IrreducibilityTuning::kHighestDegree || !polynomial.is_real()) return false;
    std::vector<std::uint32_t> coefficients;
    for (const auto& term : polynomial.terms()) {
        const std::uint32_t denominator = mpz_fdiv_ui(term.second.re.get_den_mpz_t(), kPrime);
        if (denominator == 0) return false;
        coefficients.push_back(mpz_fdiv_ui(term.second.re.get_num_mpz_t(), kPrime) *
                               inverse_modulo(denominator, kPrime) % kPrime);
    }
    std::minstd_rand random;
    Degrees proper = (1UL << degree) - 2;
    for (int line = 0; line < IrreducibilityTuning::kMostLines && proper.any(); ++line)
        proper &= degrees_of_divisors(values_on_line(polynomial, coefficients, degree, random));
    return proper.none();
}

}  // namespace pathwarp
