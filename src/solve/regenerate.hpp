// Regeneration: solves the subsystems equation by equation, sharing the work of common prefixes.
#pragma once

#include "solve/path_solver.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// As find_ends.
std::vector<Endpoint> regenerate(const FactoredSystem& system, const Demands& demands, Run& run);

}  // namespace pathwarp
