// Polynomials over a prime field, and what one computation with them shares.
#pragma once

#include "algebra/polynomial.hpp"
#include "count/budget.hpp"
#include "count/monomial_table.hpp"
#include "count/prime_field.hpp"

namespace pathwarp {

/// The monomials descend, and no coefficient is zero.
struct ModularPolynomial {
    MonomialId lead() const { return monomials.front(); }

    std::vector<MonomialId> monomials;
    Residues coefficients;
};

struct Ring {
    /// The budget must outlive the ring.
    Ring(const PrimeField& prime_field, int variables, Random stream, Budget& allowance)
        : field(prime_field), random(std::move(stream)), monomials(variables, random), budget(allowance) {}

    /// Leaves out the equations that are zero. Gives nothing if the prime divides a coefficient or a denominator, since
    /// the system would lose a term.
    std::optional<std::vector<ModularPolynomial>> images_of(std::span<const Polynomial> equations);

    PrimeField field;
    Random random;
    MonomialTable monomials;
    Budget& budget;
};

}  // namespace pathwarp
