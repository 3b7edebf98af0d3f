// What the tracker is told, and what it reports of each path.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/tracker_tuning.hpp"

namespace pathwarp {

/// Paths are followed in the depth -log s. At each milestone the point is saved and its growth is judged.
constexpr double kFirstMilestone = 8;
constexpr double kMilestoneSpacing = 4;

enum class PathEnd : int {
    running,
    arrived,    ///< Newton's method converged quadratically at s = 0
    diverged,   ///< the point grew like a steady power of s until it passed the horizon
    fading,     ///< it was growing like a steady power of s when the precision gave out
    unsettled,  ///< it neither arrived nor grew by the greatest depth, as on the way to a singular root
    stalled,    ///< no step could be taken
    exhausted,  ///< it took too many steps
};

/// Distances are relative: each coordinate is measured against hypot(|x_i|, floor).
struct TrackSettings {
    /// A smaller floor keeps paths apart that differ only in small coordinates, and takes more steps near zero.
    double floor = 0.5;
    /// The step size aims at a first Newton correction of this length, and at this ratio of the second to the first.
    /// Larger values take fewer steps, and let more paths jump.
    double predictor_error = 0.025;
    double contraction = 1.0 / 64;
    /// A second correction below this is rounding noise, whatever the first was.
    double noise = 1e-11;
    /// A path arrives once a correction at s = 0 is below this. A smaller value leaves more roots to the host.
    double arrival_accuracy = 1e-9;
    /// Paths in doubles start at this depth, and their milestones count from there.
    double first_depth = 0;
    /// The first step has this length in depth. It has only a tangent to go by, so a longer one is often rejected.
    double first_step = 0.02;
    /// A path diverges only past both of these. Larger values find larger roots, and follow diverging paths longer.
    double horizon = 1e12;
    double divergence_depth = 12;
    /// A path that does not grow is given up at this depth, for a higher precision or the endgame.
    double greatest_depth = 20;
    /// A path is exhausted after this many cycles. More finish harder paths, and let one path hold up its chunk.
    double most_cycles = 3000;
    /// A path that grows steadily fades if it takes more cycles than this to reach its next milestone.
    double most_steady_cycles = 250;
    /// The endgame clears this, so that the path never jumps to s = 0.
    bool may_arrive = true;
    /// Whether the corrections of a path's first cycle need not shrink.
    bool has_rough_start = false;
    /// Whether an arrival needs a steady Jacobian. A prediction can hit a singular root so well that only this shows
    /// it.
    bool needs_steady_arrival = false;
};

/// Gives settings with shorter steps, for a path that may have jumped or stalled.
PATHWARP_INLINE constexpr TrackSettings tightened(TrackSettings settings) {
    settings.floor /= TighteningTuning::kFloor;
    settings.predictor_error /= TighteningTuning::kStep;
    settings.contraction /= TighteningTuning::kContraction;
    settings.first_step /= TighteningTuning::kStep;
    settings.most_cycles *= TighteningTuning::kCycles;
    return settings;
}

/// The path's point is then its root, or else its point at `depth`, the last milestone that it passed accurately.
struct PathReport {
    PathEnd end;
    int cycles;
    double depth;
};

}  // namespace pathwarp
