// The tracker's fixed thresholds. Those that depend on the job are in TrackSettings.
// NVRTC reads this file, so it includes nothing. Device code must not bind a reference to these constants.
#pragma once

namespace pathwarp {

/// These decide whether a step is accepted, and how long the next one is.
struct StepTuning {
    /// A step is rejected when it misses an aim of the settings by this factor. A larger factor rejects fewer steps,
    /// and at twice this, paths jump.
    static constexpr double kTolerance = 4;
    /// A step needs a confirming cycle if the squared determinant changes by this factor between its two Newton
    /// steps. A smaller factor spends more cycles, and catches more points that lie between two paths.
    static constexpr double kSensitiveChange = 1.5;
    /// A path is stuck after this many rejections in a row. More let the lanes try shorter steps before the host
    /// takes over.
    static constexpr double kMostRejections = 8;
    /// A path is also stuck once its step in depth is below this. A smaller value keeps hard paths in the lanes longer.
    static constexpr double kShortestStep = 1e-11;
    /// The step is multiplied by (strain + kLeastStrain)^(-1/8), so this limits its growth to a factor of 2.7.
    /// A smaller value leaves short steps sooner, and overshoots more.
    static constexpr double kLeastStrain = 4e-4;
    /// The strain is cut off here, so one failure shrinks the step by a factor of at most 5.6. A larger value reaches
    /// a short step in fewer rejections, but may shorten it more than is needed.
    static constexpr double kMostStrain = 1e6;
    /// A rejected step is tried again with at most this share of its length. A larger share risks another rejection.
    static constexpr double kShareAfterRejection = 0.6;
    /// A step may be stretched by this factor to reach a milestone. More saves a step there, and risks a rejection.
    static constexpr double kStretchToMilestone = 1.1;
    /// Rows swap only for a pivot this much larger in squared magnitude, because a swap in one lane stalls them all.
    /// A smaller factor swaps more often, and lets rounding errors grow less.
    static constexpr double kPivotAdvantage = 256;
};

/// These decide when a path jumps to s = 0, and when it counts as growing.
struct PathEndTuning {
    /// No jump to s = 0 is tried until the depth is past this. An earlier jump saves steps, but misses more often,
    /// and a miss bars further jumps until the next milestone.
    static constexpr double kLeastJumpDepth = 1;
    /// A jump needs a tangent that is shorter than this many times the predictor's error. More allows longer jumps.
    static constexpr double kLongestJump = 10;
    /// Between milestones, a jump also needs the term in s^2 to be at most this share of the term in s. A larger
    /// share jumps sooner, from paths that look less like a power series.
    static constexpr double kMostJumpBend = 0.12;
    /// A milestone's point is saved only if its last correction was at most this. A smaller value gives the host
    /// better points to go on from, but sends it back to earlier milestones more often.
    static constexpr double kMilestoneAccuracy = 1e-3;
    /// Growth is steady if its rate changes by less than this share from one milestone to the next. A larger share
    /// ends diverging paths sooner, on less evidence.
    static constexpr double kSteadyChange = 0.05;
    /// A point grows if it does so faster than s^-kSlowestGrowth. A smaller rate sees slower divergence, but keeps
    /// the endgame from finite paths for longer.
    static constexpr double kSlowestGrowth = 0.01;
};

/// These bound the first try in floats. They affect only speed, since a path that is not proved is tracked again.
struct FloatTuning {
    /// A correction below this is rounding noise. A larger value takes worse-conditioned paths through, and lets more
    /// of them jump.
    static constexpr double kNoise = 1e-4;
    /// A path arrives once a correction is below this. A larger value takes more cycles in doubles.
    static constexpr double kArrivalAccuracy = 1e-3;
    /// The first step and the contraction are multiplied by these, since a path that jumps in floats collides and is
    /// only tracked again. That saves 6% of the steps. A larger error of the predictor loses more to jumps than it
    /// saves.
    static constexpr double kFirstStep = 10;
    static constexpr double kContraction = 2;
    /// A path is given up at this depth, or after so many cycles. At depth 12, a fifth of katsura10's paths
    /// have not yet arrived, and at 16, one in 250.
    static constexpr double kGreatestDepth = 16;
    static constexpr double kMostCycles = 400;
    /// An arrival gets this many cycles in doubles.
    static constexpr double kFinishingCycles = 3;
};

/// These are the factors by which tightened() makes the settings stricter. Larger ones separate closer paths in one
/// more attempt, and make that attempt slower.
struct TighteningTuning {
    /// The floor is divided by this, so that small coordinates are measured against their own size.
    static constexpr double kFloor = 32;
    /// The predictor's error and the first step are divided by this.
    static constexpr double kStep = 8;
    /// The contraction is divided by this.
    static constexpr double kContraction = 4;
    /// The limit on cycles is multiplied by this, since the steps are shorter.
    static constexpr double kCycles = 2;
};

}  // namespace pathwarp
