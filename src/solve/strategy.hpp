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

/// The same by this start system, whatever the options say.
Outcome<std::vector<Endpoint>> find_ends_by(StartSystem start, const FactoredSystem& system,
                                            const VariableGroups& groups, const PathOptions& path_options,
                                            const JobContext& context);

/// The same by the polyhedral start. Its paths diverge only where a face of the Newton
/// polytopes has a solution. Leaves the doubt WeakDivergence if the mixed cells are out of reach.
Outcome<std::vector<Endpoint>> find_ends_by_polytopes(const FactoredSystem& system, const VariableGroups& groups,
                                                      const PathOptions& path_options, const JobContext& context);

/// Estimates the share of the total degree's paths that end at regular roots. They must be within the limit on paths.
double total_degree_yield(const FactoredSystem& system, const Caution& caution, const JobContext& context);

using FindEnds = std::function<decltype(find_ends)>;

}  // namespace pathwarp
