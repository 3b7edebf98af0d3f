// The stage that follows every path of a continuation, and makes sure that no two have collided.
#pragma once

#include "jobs/engines.hpp"
#include "jobs/outcome.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

/// Returns the singular ends, the failed and open paths and the wanted regular roots, in the order of their paths. The
/// regular roots of one target are distinct, even if the job is cancelled. The stage's name keys its checkpoint
/// records, so other paths need another name.
Outcome<std::vector<Endpoint>> track_paths(const Continuation& continuation, const PathOptions& path_options,
                                           const JobContext& context);

/// The same, with a solver that is compiled already.
Outcome<std::vector<Endpoint>> track_paths(const PathSolver& solver, const JobContext& context);

/// The same, with engines that serve other stages too.
Outcome<std::vector<Endpoint>> track_paths(const PathSolver& solver, EnginePool& pool, const JobContext& context);

/// Gives one doubt for each reason for which paths have failed.
std::vector<Doubt> doubts_about(const std::vector<Endpoint>& ends);

}  // namespace pathwarp
