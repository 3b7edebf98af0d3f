#include "count/prime_field.hpp"

#include <flint/ulong_extras.h>

#include "algebra/flint_caches.hpp"

namespace pathwarp {

PrimeField::PrimeField(std::uint32_t prime)
    : prime_(prime), reciprocal_(~std::uint64_t{0} / prime), imaginary_unit_(n_sqrtmod(prime - 1, prime)) {
    free_flint_caches_at_thread_exit();
}

PrimeField PrimeField::draw(Random& random) {
    while (true) {
        const std::uint32_t candidate = (1U << 30U) + 4 * static_cast<std::uint32_t>(random.uniform() * 0x1p28) + 1;
        // No composite number of this size passes the test.
        if (n_is_probabprime_BPSW(candidate) != 0) return PrimeField(candidate);
    }
}

Residue PrimeField::inverse(Residue a) const { return n_invmod(a, prime_); }

Residues PrimeField::draw_residues(std::size_t count, Random& random) const {
    Residues residues(count);
    for (Residue& residue : residues) residue = draw_residue(random);
    return residues;
}

std::optional<Residue> PrimeField::residue_of(const Gaussian& value) const {
    Residue sum = 0;
    for (const auto& [part, unit] : {std::pair(&value.re, Residue{1}), std::pair(&value.im, imaginary_unit_)}) {
        if (sgn(*part) == 0) continue;
        const Residue numerator = mpz_fdiv_ui(part->get_num_mpz_t(), prime_);
        const Residue denominator = mpz_fdiv_ui(part->get_den_mpz_t(), prime_);
        if (denominator == 0) return std::nullopt;
        sum = add(sum, multiply(multiply(numerator, unit), denominator == 1 ? 1 : inverse(denominator)));
    }
    return sum;
}

}  // namespace pathwarp
