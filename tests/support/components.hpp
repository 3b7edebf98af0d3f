// Compares a decomposition with a known one.
#pragma once

#include <array>

#include "pathwarp/solve.hpp"

namespace pathwarp::testing {

/// Each has a component's dimension, degree and multiplicity.
using Kinds = std::vector<std::array<int, 3>>;

Kinds kinds_of(const Solutions& found);

/// Solves on the suite's back end, with components.
Solutions components_of(const std::string& text, std::uint64_t seed = 1, bool may_count = true);

/// The result must be complete, and have these components in this order.
void check_components(const Solutions& found, const Kinds& expected, std::size_t roots = 0);

}  // namespace pathwarp::testing
