#include "count/prime_field.hpp"

#include "algebra/modular.hpp"

namespace pathwarp {

// By Euler's criterion, g^((p - 1) / 2) = -1 for each g that is no square.
PrimeField::PrimeField(std::uint32_t prime) : prime_(prime), reciprocal_(~std::uint64_t{0} / prime) {
    for (Residue base = 2; multiply(imaginary_unit_, imaginary_unit_) != prime - 1; ++base) {
        imaginary_unit_ = 1;
        Residue square = base;
        for (std::uint32_t exponent = prime / 4; exponent != 0; exponent /= 2, square = multiply(square, square)) {
            if (exponent % 2 == 1) imaginary_unit_ = multiply(imaginary_unit_, square);
        }
    }
}

PrimeField PrimeField::draw(Random& random) {
    while (true) {
        const std::uint32_t candidate = (1U << 30U) + 4 * static_cast<std::uint32_t>(random.uniform() * 0x1p28) + 1;
        // GMP begins with the Baillie-PSW test, which no composite number of this size passes.
        if (mpz_probab_prime_p(mpz_class(candidate).get_mpz_t(), 24) != 0) return PrimeField(candidate);
    }
}

Residue PrimeField::inverse(Residue a) const { return inverse_modulo(a, prime_); }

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
