// A family has one scale for each unknown, whatever the instance. A root that is far smaller than that needs more bits.
#pragma once

#include "family/line_tracker.hpp"

namespace pathwarp {

/// Proves a root again, with as many bits as the sizes in the family and the values call for, if its radius hides
/// digits of a coordinate. Where all sizes are moderate, such a coordinate is taken for zero, as in a single system.
void sharpen_small_coordinates(const LineTracker& tracker, const ExactPoint& values, std::span<Endpoint> roots);

}  // namespace pathwarp
