// Tracks paths that ran into each other again, more strictly each time, until they part.
#pragma once

#include <map>

#include "track/fingerprint_store.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

struct Tally {
    void count(EndKind kind, bool rescued);

    PathCounts counts;
    std::uint64_t regular = 0;
    std::uint64_t rescued_regular = 0;
};

struct Parting {
    /// The new ends, by path.
    std::map<std::uint64_t, Endpoint> ends;
    /// Over the final end of every path.
    Tally tally;
};

/// Of paths that cannot be parted, all but the first fail. Gives nothing if the job is cancelled.
std::optional<Parting> part_collisions(const FingerprintStore& fingerprints, const PathSolver& solver, const Run& run);

}  // namespace pathwarp
