// Paths that a stage has left open, and the stages that follow them further.
#pragma once

#include "jobs/track_paths.hpp"
#include "start/stored_paths.hpp"

namespace pathwarp {

struct OpenPaths {
    StoredPaths continuation;
    std::shared_ptr<const CompiledHomotopy> compiled;
    /// Its path k has the number numbers[k] in the stage. They ascend.
    std::vector<std::uint64_t> numbers;
    JobContext stage;
};

/// Sets the origin of each open end, which must be in the order of their paths.
void remember_open_paths(std::vector<Endpoint>& ends, const PathSolver& solver, const JobContext& stage);

/// Whether the end is open, and has not reached the first milestone.
bool is_at_start(const Endpoint& end);

/// Follows open paths again with more effort, and returns what track_paths does. Each keeps its number and its target,
/// and its origin if it stays open. The summary does not count them as tracked again.
Outcome<std::vector<Endpoint>> follow_further(std::span<const Endpoint> open, PathOptions path_options);

}  // namespace pathwarp
