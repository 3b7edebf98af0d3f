// The decimal that a double stands for, without exact arithmetic.
#pragma once

#include <optional>

#include "algebra/real_types.hpp"

namespace pathwarp {

/// Gives shortest_decimal(value) to 100 bits, or nothing if the value is not finite or its exponent is extreme.
std::optional<dd_real> near_shortest_decimal(double value);

}  // namespace pathwarp
