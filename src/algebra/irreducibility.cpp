// A factor of degree k stays one on any line, modulo any prime, as long as the polynomial keeps its degree there.
// So k must be a sum of the degrees of the factors on each such line, and a few lines leave no k but 0 and the whole.
#include "algebra/irreducibility.hpp"

#include <flint/flint.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/ulong_extras.h>

#include <bitset>
#include <numeric>
#include <random>

#include "algebra/flint_caches.hpp"
#include "algebra/tuning.hpp"

namespace pathwarp {
namespace {

constexpr ulong kPrime = IrreducibilityTuning::kPrime;

using Degrees = std::bitset<IrreducibilityTuning::kHighestDegree + 1>;

/// The values at the points 0, 1, ..., degree of a random line.
std::vector<ulong> values_on_line(const Polynomial& polynomial, const std::vector<ulong>& coefficients, int degree,
                                  std::minstd_rand& random) {
    std::vector<ulong> point(polynomial.variable_count());
    std::vector<ulong> direction(point.size());
    for (std::size_t i = 0; i < point.size(); ++i) {
        point[i] = random() % kPrime;
        direction[i] = random() % kPrime;
    }
    std::vector<ulong> values(degree + 1);
    for (ulong& value : values) {
        auto coefficient = coefficients.begin();
        for (const auto& term : polynomial.terms()) {
            ulong product = *coefficient++;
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
Degrees degrees_of_divisors(const std::vector<ulong>& values) {
    std::vector<ulong> nodes(values.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    nmod_poly_t restricted;
    nmod_poly_init(restricted, kPrime);
    nmod_poly_interpolate_nmod_vec(restricted, nodes.data(), values.data(), std::ssize(values));
    Degrees degrees = 1;
    if (nmod_poly_length(restricted) == std::ssize(values)) {
        nmod_poly_factor_t factors;
        nmod_poly_factor_init(factors);
        nmod_poly_factor(factors, restricted);
        for (slong k = 0; k < factors->num; ++k) {
            for (slong copy = 0; copy < factors->exp[k]; ++copy) degrees |= degrees << nmod_poly_degree(factors->p + k);
        }
        nmod_poly_factor_clear(factors);
    } else {
        degrees.set();
    }
    nmod_poly_clear(restricted);
    return degrees;
}

}  // namespace

bool is_surely_irreducible(const Polynomial& polynomial) {
    const int degree = polynomial.degree();
    if (degree == 0 || degree > IrreducibilityTuning::kHighestDegree || !polynomial.is_real()) return false;
    free_flint_caches_at_thread_exit();
    std::vector<ulong> coefficients;
    for (const auto& term : polynomial.terms()) {
        const ulong denominator = mpz_fdiv_ui(term.second.re.get_den_mpz_t(), kPrime);
        if (denominator == 0) return false;
        coefficients.push_back(mpz_fdiv_ui(term.second.re.get_num_mpz_t(), kPrime) * n_invmod(denominator, kPrime) %
                               kPrime);
    }
    std::minstd_rand random;
    Degrees proper = (1UL << degree) - 2;
    for (int line = 0; line < IrreducibilityTuning::kMostLines && proper.any(); ++line)
        proper &= degrees_of_divisors(values_on_line(polynomial, coefficients, degree, random));
    return proper.none();
}

}  // namespace pathwarp
