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
template <class Number>
struct BasicTrackSettings {
    /// A smaller floor keeps paths apart that differ only in small coordinates, and takes more steps near zero.
    Number floor = 0.5;
    /// The step size aims at a first Newton correction of this length, and at this ratio of the second to the first.
    /// Larger values take fewer steps, and let more paths jump.
    Number predictor_error = 0.025;
    Number contraction = 1.0 / 64;
    /// A cycle that confirms a step aims at this ratio of its first correction to the one before. A smaller ratio
    /// rejects more steps where paths run close together.
    Number checked_contraction = 1.0 / 16;
    /// A second correction below this is rounding noise, whatever the first was.
    Number noise = 1e-11;
    /// If this is positive, every step is confirmed, and a path stalls where another is nearer than this.
    Number clearance = 0;
    /// A path arrives once a correction at s = 0 is below this. A smaller value leaves more roots to the host.
    Number arrival_accuracy = 1e-9;
    /// Paths in doubles start at this depth, and their milestones count from there.
    Number first_depth = 0;
    /// The first step has this length in depth. It has only a tangent to go by, so a longer one is often rejected.
    Number first_step = 0.02;
    /// A path diverges only past both of these. Larger values find larger roots, and follow diverging paths longer.
    Number horizon = 1e12;
    Number divergence_depth = 12;
    /// A path that does not grow is given up at this depth, for a higher precision or the endgame.
    Number greatest_depth = 20;
    /// A path is exhausted after this many cycles. More finish harder paths, and let one path hold up its chunk.
    Number most_cycles = 3000;
    /// A path that grows steadily fades if it takes more cycles than this to reach its next milestone.
    Number most_steady_cycles = 250;
    /// The endgame clears this, so that the path never jumps to s = 0.
    bool may_arrive = true;
    /// Whether the corrections of a path's first cycle need not shrink.
    bool has_rough_start = false;
    /// Whether an arrival needs a steady Jacobian. A prediction can hit a singular root so well that only this shows
    /// it.
    bool needs_steady_arrival = false;
    /// Whether the points are near their roots already, and only Newton's method at s = 0 is left.
    bool starts_at_end = false;
    /// Whether an engine is to track in floats.
    bool in_floats = false;
};

using TrackSettings = BasicTrackSettings<double>;

template <class Number>
PATHWARP_SHARED constexpr BasicTrackSettings<Number> converted(const TrackSettings& settings) {
    const auto& [floor, predictor_error, contraction, checked_contraction, noise, clearance, arrival_accuracy,
                 first_depth, first_step, horizon, divergence_depth, greatest_depth, most_cycles, most_steady_cycles,
                 may_arrive, has_rough_start, needs_steady_arrival, starts_at_end, in_floats] = settings;
    return {Number(floor),
            Number(predictor_error),
            Number(contraction),
            Number(checked_contraction),
            Number(noise),
            Number(clearance),
            Number(arrival_accuracy),
            Number(first_depth),
            Number(first_step),
            Number(horizon),
            Number(divergence_depth),
            Number(greatest_depth),
            Number(most_cycles),
            Number(most_steady_cycles),
            may_arrive,
            has_rough_start,
            needs_steady_arrival,
            starts_at_end,
            in_floats};
}

/// Gives the settings for a first try in floats, which gives up early on any path that is not plain.
PATHWARP_SHARED constexpr TrackSettings for_floats(TrackSettings settings) {
    settings.in_floats = true;
    settings.first_step *= FloatTuning::kFirstStep;
    settings.contraction *= FloatTuning::kContraction;
    settings.noise = FloatTuning::kNoise;
    settings.arrival_accuracy = FloatTuning::kArrivalAccuracy;
    settings.horizon = settings.divergence_depth = 0;
    settings.greatest_depth = FloatTuning::kGreatestDepth;
    settings.most_cycles = FloatTuning::kMostCycles;
    settings.needs_steady_arrival = false;
    return settings;
}

/// Gives the settings that take an arrival in floats to the accuracy of doubles.
PATHWARP_SHARED constexpr TrackSettings for_finishing(TrackSettings settings) {
    settings.starts_at_end = true;
    settings.most_cycles = FloatTuning::kFinishingCycles;
    return settings;
}

/// Gives settings with shorter steps, for a path that may have jumped or stalled.
PATHWARP_SHARED constexpr TrackSettings tightened(TrackSettings settings) {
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
