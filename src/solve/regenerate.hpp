// Regeneration: solves the subsystems equation by equation, sharing the work of common prefixes.
#pragma once

#include "jobs/track_paths.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// Returns what find_ends does.
Outcome<std::vector<Endpoint>> regenerate(const FactoredSystem& system, const PathOptions& path_options,
                                          const JobContext& context);

}  // namespace pathwarp
