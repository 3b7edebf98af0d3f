// Gets the paths of a continuation tracked: by this process's engines, one for each device, and by the other ranks.
#pragma once

#include "jobs/chunk_queue.hpp"

namespace pathwarp {

/// On rank 0, or without ranks. Returns when every path is in the queue, or the job is cancelled.
void track_all(const PathSolver& solver, ChunkQueue& queue, std::uint64_t signature, Run& run);

/// On the other ranks: tracks chunks until rank 0 has no more.
void serve(const PathSolver& solver, std::uint64_t signature, Run& run);

}  // namespace pathwarp
