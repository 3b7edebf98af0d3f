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
    double floor = 0.5;
    /// The step size aims at a first Newton correction of this length, and at this ratio of the second to the first.
    double predictor_error = 0.025;
    double contraction = 1.0 / 64;
    /// A second correction below this is rounding noise, whatever the first was.
    double noise = 1e-11;
    /// The last correction at s = 0.
    double arrival_accuracy = 1e-9;
    double first_step = 0.02;
    /// A path diverges only past both of these.
    double horizon = 1e12;
    double divergence_depth = 12;
    /// A path that does not grow is given up here.
    double greatest_depth = 20;
    double most_cycles = 3000;
    /// Between two milestones of steady growth.
    double most_steady_cycles = 250;
    bool may_arrive = true;
};

PATHWARP_INLINE constexpr TrackSettings tightened(TrackSettings settings) {
    settings.floor /= TighteningTuning::kFloor;
    settings.predictor_error /= TighteningTuning::kStep;
    settings.contraction /= TighteningTuning::kContraction;
    settings.first_step /= TighteningTuning::kStep;
    settings.most_cycles *= TighteningTuning::kCycles;
    return settings;
}

/// The point that goes with it is the root, or else the last milestone that was passed with an accurate point.
struct PathReport {
    PathEnd end;
    int cycles;
    double depth;
};

}  // namespace pathwarp
