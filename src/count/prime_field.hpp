// Arithmetic modulo a prime p between 2^30 and 2^31. As p = 1 modulo 4, it has a square root of -1 to stand for i.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "algebra/rational.hpp"
#include "runtime/random.hpp"

namespace pathwarp {

using Residue = std::uint32_t;
using Residues = std::vector<Residue>;

class PrimeField {
public:
    explicit PrimeField(std::uint32_t prime);
    /// Draws one of the 25 million such primes.
    static PrimeField draw(Random& random);

    std::uint32_t prime() const { return prime_; }
    Residue imaginary_unit() const { return imaginary_unit_; }

    /// Barrett's reduction, whose quotient is at most one too small.
    Residue reduce(std::uint64_t value) const {
        const auto quotient = static_cast<std::uint64_t>((static_cast<__uint128_t>(value) * reciprocal_) >> 64U);
        return folded(static_cast<Residue>(value - quotient * prime_));
    }
    Residue add(Residue a, Residue b) const { return folded(a + b); }
    Residue negate(Residue a) const { return folded(prime_ - a); }
    Residue multiply(Residue a, Residue b) const { return reduce(std::uint64_t{a} * b); }
    /// The residue must not be zero.
    Residue inverse(Residue a) const;

    Residue draw_residue(Random& random) const { return static_cast<Residue>(random.uniform() * prime_); }
    Residues draw_residues(std::size_t count, Random& random) const;

    /// Gives nothing if the prime divides a denominator.
    std::optional<Residue> residue_of(const Gaussian& value) const;

private:
    Residue folded(Residue below_twice) const { return below_twice >= prime_ ? below_twice - prime_ : below_twice; }

    std::uint32_t prime_;
    std::uint64_t reciprocal_;
    Residue imaginary_unit_ = 1;
};

}  // namespace pathwarp
