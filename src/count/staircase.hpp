// What the leading monomials of a Groebner basis tell about its solutions. The standard monomials, which none of them
// divides, are a basis of the quotient ring.
#pragma once

#include "count/basis.hpp"

namespace pathwarp {

/// The dimension of the solution set, or -1 if it is empty.
int dimension_of(const Basis& basis);

/// Gives the standard monomials in ascending order, or those up to `greatest` where they are infinitely many.
std::vector<MonomialId> standard_monomials(const Basis& basis, std::optional<MonomialId> greatest = {});

/// The greatest standard monomial that has only finitely many standard multiples, if there is one.
std::optional<MonomialId> greatest_corner(const Basis& basis);

}  // namespace pathwarp
