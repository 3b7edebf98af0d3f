// A list of rational numbers, real or complex, that are known modulo a growing product of primes.
#pragma once

#include "count/budget.hpp"
#include "count/prime_field.hpp"

namespace pathwarp {

struct GaussianInteger {
    mpz_class re;
    mpz_class im;
};

/// The numerators and the denominator are whole numbers.
struct Fractions {
    std::vector<Gaussian> numerators;
    Gaussian denominator;
};

/// A field's square root of -1 makes its prime a Gaussian one, a + b i with a^2 + b^2 = p. A complex number is known
/// modulo the product of those.
class Congruences {
public:
    explicit Congruences(bool are_real) : are_real_(are_real) {}

    std::size_t primes() const { return fields_.size(); }

    /// Does nothing for a prime that it has had.
    void add(Residues images, const PrimeField& field);

    /// Gives nothing while the primes are too few to determine the numbers.
    std::optional<Fractions> numbers(Budget& budget) const;

private:
    GaussianInteger prime_of(const PrimeField& field) const;

    bool are_real_;
    std::vector<PrimeField> fields_;
    std::vector<Residues> images_;
    mpz_class product_ = 1;
    GaussianInteger modulus_{1, 0};
    /// This is a combination of all the numbers modulo the product, so it has their common denominator.
    mpz_class probe_ = 0;
};

}  // namespace pathwarp
