// A family has one scale for each unknown, whatever the instance. A root that is far smaller than that needs more bits.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

/// Proves a root again with more bits if its radius hides digits of a coordinate, unless the equations or the generic
/// roots show that to be zero.
void sharpen_small_coordinates(const LineTracker& tracker, const GenericInstance& generic, const ExactPoint& values,
                               std::span<Endpoint> roots);

}  // namespace pathwarp
