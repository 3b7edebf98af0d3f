// The paths of one chunk, as plain arrays in the memory of whichever processor tracks them.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/path_state.hpp"

namespace pathwarp {

struct PathQueue {
    unsigned count;
    /// Lanes take paths by advancing this atomically, so it is the first path that none has taken.
    unsigned* next;
    /// Path k has the coordinates from k * size on: first its start, then what its report describes.
    Complex<double>* points;
    /// Path k uses row instances[k] of the parameters. Both are null when the program has no parameters.
    const unsigned* instances;
    const Complex<double>* parameters;
    PathReport* reports;
    /// If this is set, only the paths for which it is not 0 are tracked, and the others are left as they are.
    const unsigned char* chosen = nullptr;

    /// Gives the next path, or `count` or more if none is left.
    PATHWARP_INLINE unsigned take() const {
        for (;;) {
#ifdef __CUDACC__
            const unsigned path = atomicAdd(next, 1U);
#else
            const unsigned path = __atomic_fetch_add(next, 1U, __ATOMIC_RELAXED);
#endif
            if (chosen == nullptr || path >= count || chosen[path] != 0) return path;
        }
    }
};

/// Brings a path's report up to date after a cycle of a tracker with one lane.
template <class Tracker>
PATHWARP_INLINE void report(const Tracker& tracker, PathReport& report) {
    if (tracker.has_point_to_save()) report.depth = static_cast<double>(tracker.depth());
    if (!tracker.has_ended()) return;
    report.end = static_cast<PathEnd>(static_cast<int>(tracker.end()));
    report.cycles = static_cast<int>(tracker.cycles());
}

}  // namespace pathwarp
