// The local dimension test. A root is isolated exactly when its dual space, the differential functionals there
// that vanish on the ideal, has finite dimension; that dimension is the multiplicity.
#pragma once

#include <optional>

#include "algebra/polynomial.hpp"

namespace pathwarp {

struct DualSpaceQuery {
    std::vector<const Polynomial*> equations;
    /// Accurate to the relative distance 2^-bits.
    const ExactPoint& root;
    int bits;
    /// The number of paths that end there, which bounds the multiplicity of an isolated root.
    int bound;
};

/// The multiplicity, or nothing if it passes the bound. A pivot below 2^(-share * bits) counts as zero.
std::optional<int> dual_space_dimension(const DualSpaceQuery& query, double share);

}  // namespace pathwarp
