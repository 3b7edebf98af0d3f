// Tracks paths that ran into each other again, more strictly each time, until they part.
#pragma once

#include <map>

#include "solve/fingerprint_store.hpp"
#include "solve/path_solver.hpp"

namespace pathwarp {

struct Parting {
    /// The new ends, by path.
    std::map<std::uint64_t, Endpoint> ends;
    /// Over the final end of every path.
    PathCounts counts;
    Statistics statistics;
};

/// Of paths that cannot be parted, all but the first fail.
Parting part_collisions(const FingerprintStore& fingerprints, const PathSolver& solver, const Run& run);

}  // namespace pathwarp
