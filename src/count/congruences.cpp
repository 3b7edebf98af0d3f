#include "count/congruences.hpp"

#include <flint/fmpz.h>

#include <algorithm>

#include "algebra/flint_caches.hpp"

namespace pathwarp {
namespace {

/// A fraction is accepted if its numerator and denominator are each this many bits shorter than a wrong one's.
constexpr long kSpareFractionBits = 24;

long length_of(const GaussianInteger& z) {
    return static_cast<long>(std::max(mpz_sizeinbase(z.re.get_mpz_t(), 2), mpz_sizeinbase(z.im.get_mpz_t(), 2)));
}

GaussianInteger operator*(const GaussianInteger& a, const GaussianInteger& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

void subtract_product(GaussianInteger& target, const GaussianInteger& a, const GaussianInteger& b) {
    mpz_submul(target.re.get_mpz_t(), a.re.get_mpz_t(), b.re.get_mpz_t());
    mpz_addmul(target.re.get_mpz_t(), a.im.get_mpz_t(), b.im.get_mpz_t());
    mpz_submul(target.im.get_mpz_t(), a.re.get_mpz_t(), b.im.get_mpz_t());
    mpz_submul(target.im.get_mpz_t(), a.im.get_mpz_t(), b.re.get_mpz_t());
}

/// The Gaussian integer nearest to a / b, or one nearly as near. It needs only as many leading bits as it has itself.
GaussianInteger nearest_quotient(const GaussianInteger& a, const GaussianInteger& b) {
    const auto dropped =
        static_cast<mp_bitcnt_t>(std::max(0L, length_of(b) - std::max(0L, length_of(a) - length_of(b)) - 30));
    const GaussianInteger conjugate{b.re >> dropped, -(b.im >> dropped)};
    const GaussianInteger scaled = GaussianInteger{a.re >> dropped, a.im >> dropped} * conjugate;
    const mpz_class twice_norm = 2 * (conjugate.re * conjugate.re + conjugate.im * conjugate.im);
    const auto rounded = [&](const mpz_class& part) {
        mpz_class quotient = 2 * part + twice_norm / 2;
        mpz_fdiv_q(quotient.get_mpz_t(), quotient.get_mpz_t(), twice_norm.get_mpz_t());
        return quotient;
    };
    return {rounded(scaled.re), rounded(scaled.im)};
}

/// Euclid's algorithm on p and the square root of -1 passes through a and b, as Cornacchia found.
GaussianInteger gaussian_prime(const PrimeField& field) {
    std::uint64_t larger = field.prime();
    std::uint64_t a = field.imaginary_unit();
    while (a * a > field.prime()) a = std::exchange(larger, a) % a;
    const auto b = static_cast<Residue>(larger % a);
    const bool is_it = field.add(static_cast<Residue>(a), field.multiply(b, field.imaginary_unit())) == 0;
    return {a, is_it ? mpz_class(b) : -mpz_class(b)};
}

/// Reduces many integers by one modulus, with Barrett's method, which needs no division.
class Modulus {
public:
    explicit Modulus(GaussianInteger modulus) : value_(std::move(modulus)) {
        const mpz_class norm = value_.re * value_.re + value_.im * value_.im;
        // An integer is below the product of the primes, which is the modulus itself if that is real.
        const long longest = value_.im == 0 ? length() : 2 * length() + 1;
        dropped_ = std::max(0L, length() - kGuardBits);
        point_ = longest + kGuardBits;
        reciprocal_ = {(value_.re << point_) / norm, -(value_.im << point_) / norm};
    }

    const GaussianInteger& value() const { return value_; }
    long length() const { return length_of(value_); }

    /// Gives a remainder that is about as short as any.
    GaussianInteger reduce(mpz_class integer) const {
        const mpz_class leading = integer >> dropped_;
        const auto rounded = [&](const mpz_class& part) -> mpz_class {
            return (((leading * part) >> (point_ - dropped_ - 1)) + 1) >> 1;
        };
        GaussianInteger remainder{std::move(integer), 0};
        subtract_product(remainder, {rounded(reciprocal_.re), rounded(reciprocal_.im)}, value_);
        return remainder;
    }

private:
    static constexpr long kGuardBits = 30;

    GaussianInteger value_;
    /// This is 2^point_ over the modulus.
    GaussianInteger reciprocal_;
    mp_bitcnt_t point_;
    /// The quotient does not depend on this many of an integer's last bits.
    mp_bitcnt_t dropped_;
};

struct Fraction {
    GaussianInteger numerator;
    GaussianInteger denominator;
};

/// The fraction that is congruent to the residue and has short parts, by the extended Euclidean algorithm. The
/// denominator may have this share of the modulus's length.
std::optional<Fraction> reconstruct(mpz_class residue, const Modulus& modulus, double share, Budget& budget) {
    const auto split = static_cast<long>(share * static_cast<double>(modulus.length()));
    const long bound = modulus.length() - split - kSpareFractionBits;
    if (std::min(bound, split - kSpareFractionBits) < 1) return std::nullopt;
    const double words = static_cast<double>(modulus.length()) / 64;
    budget.spend(100 * std::pow(words, 1.6));
    Fraction earlier{modulus.value(), {0, 0}};
    Fraction later{modulus.reduce(std::move(residue)), {1, 0}};
    while (length_of(later.numerator) > bound) {
        budget.spend(2000 + 6 * words);
        const GaussianInteger quotient = nearest_quotient(earlier.numerator, later.numerator);
        subtract_product(earlier.numerator, quotient, later.numerator);
        subtract_product(earlier.denominator, quotient, later.denominator);
        std::swap(earlier, later);
    }
    return length_of(later.denominator) <= split - kSpareFractionBits ? std::optional(std::move(later)) : std::nullopt;
}

class ChineseRemainder {
public:
    explicit ChineseRemainder(const std::vector<unsigned long>& primes) {
        free_flint_caches_at_thread_exit();
        fmpz_comb_init(tree_, primes.data(), std::ssize(primes));
        fmpz_comb_temp_init(scratch_, tree_);
    }
    ChineseRemainder(const ChineseRemainder&) = delete;
    ChineseRemainder& operator=(const ChineseRemainder&) = delete;
    ~ChineseRemainder() {
        fmpz_comb_temp_clear(scratch_);
        fmpz_comb_clear(tree_);
    }

    mpz_class combine(const std::vector<unsigned long>& residues) {
        fmpz combined = 0;
        fmpz_multi_CRT_ui(&combined, residues.data(), tree_, scratch_, 0);
        mpz_class result;
        fmpz_get_mpz(result.get_mpz_t(), &combined);
        fmpz_clear(&combined);
        return result;
    }

private:
    fmpz_comb_t tree_;
    fmpz_comb_temp_t scratch_;
};

Gaussian as_rational(const GaussianInteger& z) { return {z.re, z.im}; }

}  // namespace

GaussianInteger Congruences::prime_of(const PrimeField& field) const {
    return are_real_ ? GaussianInteger{field.prime(), 0} : gaussian_prime(field);
}

void Congruences::add(Residues images, const PrimeField& field) {
    const Residue known = mpz_fdiv_ui(product_.get_mpz_t(), field.prime());
    if (known == 0) return;
    Residue combination = 0;
    for (std::size_t k = 0; k < images.size(); ++k) combination = field.reduce(combination + (k + 1) * images[k]);
    const Residue gap = field.add(combination, field.negate(mpz_fdiv_ui(probe_.get_mpz_t(), field.prime())));
    probe_ += product_ * field.multiply(gap, field.inverse(known));
    product_ *= field.prime();
    modulus_ = modulus_ * prime_of(field);
    fields_.push_back(field);
    images_.push_back(std::move(images));
}

/// Once the probe has given the denominator, the numerators take little more than half of the primes.
std::optional<Fractions> Congruences::numbers(Budget& budget) const {
    const std::optional<Fraction> probe = reconstruct(probe_, Modulus(modulus_), 0.5, budget);
    if (!probe) return std::nullopt;
    const std::span fields = std::span(fields_).first(std::min(primes(), 5 * primes() / 8 + 16));
    std::vector<unsigned long> residues;
    GaussianInteger product{1, 0};
    for (const PrimeField& field : fields) {
        residues.push_back(field.prime());
        product = product * prime_of(field);
    }
    const Modulus modulus(std::move(product));
    ChineseRemainder remainder(residues);
    GaussianInteger denominator{1, 0};
    Residues scales(fields.size(), 1);
    std::vector<GaussianInteger> numerators;
    const auto expand_by = [&](const GaussianInteger& factor) {
        denominator = denominator * factor;
        for (GaussianInteger& numerator : numerators) numerator = numerator * factor;
        const Gaussian rational = as_rational(factor);
        for (std::size_t r = 0; r < fields.size(); ++r)
            scales[r] = fields[r].multiply(scales[r], fields[r].residue_of(rational).value_or(0));
    };
    expand_by(probe->denominator);
    for (std::size_t k = 0; k < images_.front().size(); ++k) {
        for (std::size_t r = 0; r < fields.size(); ++r) residues[r] = fields[r].multiply(images_[r][k], scales[r]);
        // The probe's denominator may lack a small factor.
        std::optional<Fraction> scaled = reconstruct(remainder.combine(residues), modulus, 0.125, budget);
        if (!scaled) return std::nullopt;
        if (scaled->denominator.re != 1 || scaled->denominator.im != 0) expand_by(scaled->denominator);
        numerators.push_back(std::move(scaled->numerator));
    }
    Fractions fractions{{}, as_rational(denominator)};
    std::ranges::transform(numerators, std::back_inserter(fractions.numerators), as_rational);
    return fractions;
}

}  // namespace pathwarp
