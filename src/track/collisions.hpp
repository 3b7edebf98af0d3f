// Two paths that end at one regular root have collided: one has jumped onto the other, and has lost its own root.
// Bertini 2 calls this path crossing, and its MidpathChecker compares paths at the start of the endgame.
#pragma once

#include <map>

#include "track/fingerprint_store.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

struct RetrackedPaths {
    /// The new end of each path that was tracked again.
    std::map<std::uint64_t, Endpoint> ends;
    /// This counts the final end of every path, tracked again or not.
    Tally tally;
};

/// Does what PathSolver::probe does with tight steps, in an engine that suits so many paths.
using Probe = std::function<std::vector<EndKind>(std::span<const std::uint64_t> paths)>;

/// Tracks the paths that collided again, more tightly each time, until they part. Of those that never do, all but the
/// first fail, or all are left open if the effort is less than full. Gives nothing if the job is cancelled.
std::optional<RetrackedPaths> resolve_collisions(const FingerprintStore& fingerprints, const PathSolver& solver,
                                                 const Probe& probe);

/// The places of the regular ends that are not proved distinct from an earlier one of their target.
std::vector<std::size_t> repeated_roots(const std::vector<Endpoint>& ends);

/// Leaves only regular roots that are proved distinct, without tracking anything. A cancelled job needs this, because
/// its collisions were not resolved.
void drop_repeated_roots(std::vector<Endpoint>& ends);

}  // namespace pathwarp
