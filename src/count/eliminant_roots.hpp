// The points that an eliminant describes, by the Ehrlich-Aberth iteration in ball arithmetic.
#pragma once

#include "count/eliminant.hpp"

namespace pathwarp {

/// Coordinate i of each point is within 2^-bits (1 + |x_i|) of its root, and a part that may be zero is zero. Gives
/// nothing if the budget does not suffice.
std::optional<std::vector<ExactPoint>> locate_roots(const Eliminant<Gaussian>& eliminant, int bits, Budget& budget);

}  // namespace pathwarp
