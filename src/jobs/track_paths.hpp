// Follows every path of a continuation, and makes sure that no two have run into each other.
#pragma once

#include "track/path_solver.hpp"

namespace pathwarp {

/// The singular ends, the failed paths and the wanted regular roots, in the order of their paths.
/// Regular roots of one target are distinct. Adds to the run's counts and doubts.
std::vector<Endpoint> track_paths(const Continuation& continuation, const PathOptions& path_options, Run& run);
std::vector<Endpoint> track_paths(const PathSolver& solver, Run& run);

}  // namespace pathwarp
