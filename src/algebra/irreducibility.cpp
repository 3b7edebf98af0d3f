// A factor of degree k stays one on any line, modulo any prime, as long as the polynomial keeps its degree there.
// So k must be a sum of the degrees of the factors on each such line, and a few lines leave no k but 0 and the whole.
#include "algebra/irreducibility.hpp"

#include <gmp.h>

#include <flint/flint.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include <bitset>
#include <random>

#include "algebra/flint_caches.hpp"
#include "algebra/modular.hpp"
#include "algebra/tuning.hpp"

namespace pathwarp {
namespace {

constexpr std::uint32_t kPrime = IrreducibilityTuning::kPrime;

using Degrees = std::bitset<kPrime>;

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

std::vector<int> factor_degrees_by_flint(const LinePolynomial& polynomial) {
    free_flint_caches_at_thread_exit();
    nmod_poly_t whole;
    nmod_poly_init(whole, kPrime);
    for (slong k = 0; k < std::ssize(polynomial); ++k) nmod_poly_set_coeff_ui(whole, k, polynomial[k]);
    nmod_poly_factor_t factors;
    nmod_poly_factor_init(factors);
    nmod_poly_factor(factors, whole);
    std::vector<int> degrees;
    for (slong k = 0; k < factors->num; ++k)
        degrees.insert(degrees.end(), factors->exp[k], static_cast<int>(nmod_poly_degree(factors->p + k)));
    nmod_poly_factor_clear(factors);
    nmod_poly_clear(whole);
    return degrees;
}

/// FLINT factors the others quickly, but can take minutes for a sparse curve of a degree such as 40.
bool is_worth_testing(const Polynomial& polynomial) {
    const int degree = polynomial.degree();
    if (degree <= IrreducibilityTuning::kHighestDegree) return degree > 0;
    int variables = 0;
    for (int i = 0; i < polynomial.variable_count(); ++i) variables += polynomial.degree_in(i) > 0 ? 1 : 0;
    const double work = 1.0 * degree * degree * static_cast<double>(polynomial.terms().size());
    return variables > 1 && degree < static_cast<int>(kPrime) && work <= IrreducibilityTuning::kMostLineWork;
}

/// Gives the degrees of the divisors of the polynomial through these values. If its own degree has dropped, the line
/// rules nothing out, so this gives every degree.
Degrees degrees_of_divisors(const std::vector<std::uint32_t>& values) {
    const LinePolynomial restricted = interpolate(values);
    if (restricted.size() < values.size()) return Degrees().set();
    Degrees degrees = 1;
    const bool is_short = std::ssize(restricted) <= IrreducibilityTuning::kHighestDegree + 1;
    for (const int degree : is_short ? factor_degrees(restricted) : factor_degrees_by_flint(restricted))
        degrees |= degrees << degree;
    return degrees;
}

}  // namespace

bool is_surely_irreducible(const Polynomial& polynomial) {
    const int degree = polynomial.degree();
    if (!is_worth_testing(polynomial) || !polynomial.is_real()) return false;
    std::vector<std::uint32_t> coefficients;
    for (const auto& term : polynomial.terms()) {
        const std::uint32_t denominator = mpz_fdiv_ui(term.second.re.get_den_mpz_t(), kPrime);
        if (denominator == 0) return false;
        coefficients.push_back(mpz_fdiv_ui(term.second.re.get_num_mpz_t(), kPrime) *
                               inverse_modulo(denominator, kPrime) % kPrime);
    }
    std::minstd_rand random;
    Degrees proper = (Degrees().set() >> (kPrime - degree)).reset(0);
    for (int line = 0; line < IrreducibilityTuning::kMostLines && proper.any(); ++line)
        proper &= degrees_of_divisors(values_on_line(polynomial, coefficients, degree, random));
    return proper.none();
}

}  // namespace pathwarp
