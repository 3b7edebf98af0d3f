// A family has one scale for each unknown, whatever the instance. A root that is far smaller than that needs more bits.
#pragma once

#include "family/parameter_family.hpp"

namespace pathwarp {

/// Tells for each coordinate in how many generic roots it is zero, with all the bits that an instance would get.
std::vector<std::ptrdiff_t> count_generic_zeros(const ParameterFamily& family);

/// Proves a root again with more bits if its radius hides digits of a coordinate, unless the equations or the generic
/// roots show that to be zero. The roots are all those that were found for these values.
void sharpen_small_coordinates(const ParameterFamily& family, const ExactPoint& values, std::span<Endpoint> roots);

}  // namespace pathwarp
