// Regeneration: solves the subsystems equation by equation, sharing the work of common prefixes.
#pragma once

#include "start/factored_system.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

/// As find_ends.
std::vector<Endpoint> regenerate(const FactoredSystem& system, const PathOptions& path_options, Run& run);

}  // namespace pathwarp
