// Follows every path of a route, and makes sure that no two have run into each other.
#pragma once

#include "solve/path_solver.hpp"

namespace pathwarp {

/// The singular ends, the failed paths and the wanted regular roots, in the order of their paths.
/// Regular roots of one group are distinct. Adds to the run's counts and doubts.
std::vector<Endpoint> trace(const Route& route, const Demands& demands, Run& run);
std::vector<Endpoint> trace(const PathSolver& solver, Run& run);

}  // namespace pathwarp
