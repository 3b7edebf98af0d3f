#include "count/congruences.hpp"

// FLINT 3 declares its conversions from GMP's types only if gmp.h comes first.
#include <gmp.h>

// These come second.
#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include <array>

namespace pathwarp {
namespace {

/// A fraction is accepted if its numerator and denominator are each this many bits shorter than a wrong one's.
constexpr unsigned kSpareFractionBits = 24;

/// The fraction that is congruent to the residue, and whose parts are at most the bound.
std::optional<Rational> reconstruct(const mpz_class& residue, const mpz_class& modulus, const mpz_class& bound) {
    if (residue <= bound) return residue;
    if (modulus - residue <= bound) return Rational(residue - modulus);
    std::array<fmpz, 3> numbers{};
    fmpz_set_mpz(numbers.data(), residue.get_mpz_t());
    fmpz_set_mpz(&numbers[1], modulus.get_mpz_t());
    fmpz_set_mpz(&numbers[2], bound.get_mpz_t());
    fmpq_t fraction;
    fmpq_init(fraction);
    std::optional<Rational> result;
    if (fmpq_reconstruct_fmpz_2(fraction, numbers.data(), &numbers[1], &numbers[2], &numbers[2]) != 0)
        fmpq_get_mpq(result.emplace().get_mpq_t(), fraction);
    fmpq_clear(fraction);
    for (fmpz& number : numbers) fmpz_clear(&number);
    return result;
}

}  // namespace

void Congruences::add(const Residues& images, const PrimeField& field, Budget& budget) {
    const Residue known = mpz_fdiv_ui(modulus_.get_mpz_t(), field.prime());
    if (known == 0) return;
    budget.spend(PriceTuning::kScalar * static_cast<double>(images.size() * (20 + mpz_size(modulus_.get_mpz_t()))));
    const Residue scale = field.inverse(known);
    for (std::size_t k = 0; k < images.size(); ++k) {
        const Residue gap = field.add(images[k], field.negate(mpz_fdiv_ui(residues_[k].get_mpz_t(), field.prime())));
        mpz_addmul_ui(residues_[k].get_mpz_t(), modulus_.get_mpz_t(), field.multiply(gap, scale));
    }
    modulus_ *= field.prime();
}

/// The numbers share most of their denominators, so each is multiplied by those of the ones before it.
std::optional<std::vector<Rational>> Congruences::numbers() const {
    const mpz_class bound = sqrt(modulus_) >> kSpareFractionBits;
    if (bound == 0) return std::nullopt;
    mpz_class denominator = 1;
    std::vector<Rational> found;
    for (const mpz_class& residue : residues_) {
        const std::optional<Rational> scaled = reconstruct(residue * denominator % modulus_, modulus_, bound);
        if (!scaled) return std::nullopt;
        found.emplace_back(*scaled / denominator);
        denominator *= scaled->get_den();
    }
    return found;
}

}  // namespace pathwarp
