// Upper bounds on the number of isolated roots of a square system.
#pragma once

#include "algebra/system.hpp"

namespace pathwarp {

struct RootCounts {
    mpz_class bezout;
    mpz_class multihomogeneous;
    VariableGroups groups;
    /// Bounds the roots that have no zero coordinate.
    mpz_class mixed_volume;
    /// A constant term is added to each equation, so this bounds all roots.
    mpz_class affine_mixed_volume;
};

/// Throws an InputError unless the system is square.
RootCounts count_roots(const PolynomialSystem& system);

}  // namespace pathwarp
