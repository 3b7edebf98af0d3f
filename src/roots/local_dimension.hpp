// The local dimension test. A root is isolated exactly when its dual space, the differential functionals there
// that vanish on the ideal, has finite dimension; that dimension is the multiplicity.
// Bates et al., "A numerical local dimension test for points on the solution set of a system of polynomial
// equations", 2009.
#pragma once

#include "algebra/polynomial.hpp"

namespace pathwarp {

struct DualSpaceQuery {
    std::vector<const Polynomial*> equations;
    /// The root is accurate to the relative distance 2^-bits.
    const ExactPoint& root;
    int bits;
    /// The number of paths that end there bounds the multiplicity of an isolated root.
    int bound;
};

struct DualSpaceSize {
    /// The search stops once this has passed the bound, or at the first rank that is not clear.
    int dimension;
    /// Whether every rank had a clear gap. If not, only a more accurate root can tell the dimension.
    bool is_clear;
};

DualSpaceSize measure_dual_space(const DualSpaceQuery& query);

}  // namespace pathwarp
