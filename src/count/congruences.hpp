// A list of rational numbers that are known modulo a growing product of primes.
#pragma once

#include "count/budget.hpp"
#include "count/prime_field.hpp"

namespace pathwarp {

class Congruences {
public:
    explicit Congruences(std::size_t count = 0) : residues_(count) {}

    /// Does nothing for a prime that it has had.
    void add(const Residues& images, const PrimeField& field, Budget& budget);

    /// Gives nothing while the primes are too few to determine the numbers.
    std::optional<std::vector<Rational>> numbers() const;

private:
    mpz_class modulus_ = 1;
    std::vector<mpz_class> residues_;
};

}  // namespace pathwarp
