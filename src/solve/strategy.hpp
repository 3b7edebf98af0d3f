// Chooses a start system, and follows its paths.
#pragma once

#include "algebra/system.hpp"
#include "jobs/track_paths.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// Returns ends at which every isolated root of each subsystem appears as often as its multiplicity there.
/// An end's target is its subsystem.
Outcome<std::vector<Endpoint>> find_ends(const FactoredSystem& system, const VariableGroups& groups,
                                         const PathOptions& path_options, const JobContext& context);

}  // namespace pathwarp
