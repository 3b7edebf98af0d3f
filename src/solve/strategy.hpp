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

/// The same by the polyhedral start, whatever the options say. Its paths diverge only where a face of the Newton
/// polytopes has a solution. Leaves the doubt WeakDivergence if the mixed cells are out of reach.
Outcome<std::vector<Endpoint>> find_ends_by_polytopes(const FactoredSystem& system, const VariableGroups& groups,
                                                      const PathOptions& path_options, const JobContext& context);

using FindEnds = decltype(&find_ends);

}  // namespace pathwarp
