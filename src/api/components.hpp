// Brings witness sets to the author's units.
#pragma once

#include "witness/decompose.hpp"

namespace pathwarp {

/// Doubts the result if a number leaves the range of a double.
Outcome<std::vector<Component>> describe_components(Decomposition found);

}  // namespace pathwarp
