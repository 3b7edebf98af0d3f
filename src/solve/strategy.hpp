// Chooses a start system, and follows its paths.
#pragma once

#include "algebra/system.hpp"
#include "start/factored_system.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

/// Ends at which every isolated root of each subsystem appears as often as its multiplicity there.
/// An end's group is its subsystem.
std::vector<Endpoint> find_ends(const FactoredSystem& system, const VariableGroups& groups,
                                const PathOptions& path_options, Run& run);

}  // namespace pathwarp
