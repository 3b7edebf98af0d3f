// The moments of a density that is linear on each of its segments.
#pragma once

#include "coverage/tabulated.hpp"

namespace pathwarp {

/// The segments lie in [-1, 1], with values of at most 1. They may be far narrower than the spacing of doubles.
std::shared_ptr<const Density> make_segment_density(const Segments& scaled);

}  // namespace pathwarp
