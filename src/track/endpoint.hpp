// The settled end of one path.
#pragma once

#include <cstdint>

#include "certify/proof.hpp"
#include "endgame/rescue.hpp"

namespace pathwarp {

struct Endpoint {
    std::uint64_t path = 0;
    std::uint64_t target = 0;
    EndKind kind = EndKind::failed;
    /// Why the tracker last stopped; `arrived` on a failed path means that it could not be parted from another.
    PathEnd reason = PathEnd::running;
    bool rescued = false;
    int winding = 1;
    /// Holds at a regular end. At a singular one, only the radius and the residual mean anything.
    Proof proof;
    /// The root; for a path without one, its last milestone in the batch.
    Point point;
    /// The root to more than double precision, where that was needed.
    ExactPoint exact;
};

/// Whether two roots may be one, given the radii of their proofs.
bool may_coincide(const Endpoint& first, const Endpoint& second);

}  // namespace pathwarp
