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
};

/// Brings a path's report up to date after a cycle of a tracker with one lane.
template <class Tracker>
PATHWARP_INLINE void report(const Tracker& tracker, PathReport& report) {
    if (tracker.has_point_to_save()) report.depth = tracker.depth();
    if (!tracker.has_ended()) return;
    report.end = static_cast<PathEnd>(static_cast<int>(tracker.end()));
    report.cycles = static_cast<int>(tracker.cycles());
}

}  // namespace pathwarp
