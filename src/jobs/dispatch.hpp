// Gets the paths of a continuation tracked: by this process's engines, one for each device, and by the other ranks.
#pragma once

#include "jobs/chunk_queue.hpp"
#include "jobs/engines.hpp"

namespace pathwarp {

/// Runs on rank 0, or without ranks. Returns when every path is in the queue or the job is cancelled, and tells
/// whether a device took part.
bool track_all(const PathSolver& solver, const Engines& engines, ChunkQueue& queue, const JobContext& context);

/// Runs on the other ranks, and tracks chunks until rank 0 has no more.
void serve(const PathSolver& solver, const Engines& engines, const JobContext& context);

}  // namespace pathwarp
