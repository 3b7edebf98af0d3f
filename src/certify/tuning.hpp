// The choices in Arb of where to look for a root and when to give up. They decide how many proofs succeed.
// The bounds on rounding errors, on which a proof's truth rests, are no choices and stay beside their formulas.
#pragma once

namespace pathwarp {

struct PreciseProofTuning {
    /// The precision doubles until it is this many times the first. More prove worse-conditioned roots, and take
    /// longer to fail on singular ones.
    static constexpr long kMostPrecisionFactor = 8;
    /// It stops doubling once this many precisions have met a pivot that is exactly zero.
    static constexpr int kMostZeroPivots = 2;
    /// A first try inverts the Jacobian with only this many bits. Arb is several times as slow with more.
    static constexpr long kChordBits = 128;
    /// Each of its steps must gain this many bits. With fewer, the steps would take longer than new inverses.
    static constexpr double kLeastChordGainBits = 24;
    /// A step is computed with this many bits beyond those that the point is known to have. They must cover its gain
    /// and the conditioning.
    static constexpr long kChordSpareBits = 3 * kChordBits;
    /// With more bits than this, the Jacobian is inverted once more on the way, which halves the steps.
    static constexpr long kSecondInverseBits = 512;
    /// The first Newton step may be at most 2 to this power, relatively. A longer one would save more rough points,
    /// but might lead to another path's root.
    static constexpr double kFirstStepLog2 = -16;
    /// Each Newton step must be shorter than the last by this many bits. Convergence to a singular root is linear,
    /// so fewer would follow it for longer.
    static constexpr double kLeastGainBits = 4;
    /// Each Newton step must also multiply the correct bits by this. A larger factor gives up on a cluster sooner.
    static constexpr double kLeastGainFactor = 1.05;
    /// The inverse Jacobian may grow by this many bits in one step. More spend more on points of a curve, and save more
    /// rough points near a cluster.
    static constexpr double kMostInverseGrowthBits = 12;
    /// Newton's method has converged once a step is below this share of the bits. A larger share gives a tighter
    /// box, and leaves less room for ill-conditioning.
    static constexpr double kConvergedShare = 0.75;
    /// A step that stops shrinking below this share of the bits is put down to rounding. A smaller share raises the
    /// precision for more points, some of them singular.
    static constexpr double kNoiseShare = 0.25;
    /// The box is this many bits wider than a converged step. It must hold the root, but a wider one widens the
    /// Jacobian's enclosure too.
    static constexpr long kBoxMarginBits = 8;
    /// The test for a nearby root computes with this many bits beyond its radius. Fewer let rounding hide a residual.
    static constexpr int kVanishingSpareBits = 64;
    /// Residuals are computed with this many bits. With fewer, rounding would show in them sooner.
    static constexpr int kResidualBits = 128;
};

struct ChordTuning {
    /// The first step may be this long, relatively, and each other this share of the last. Larger bounds spare more
    /// points the proof in Arb, and waste more steps on those that need it.
    static constexpr double kFirstStep = 0x1p-20;
    static constexpr double kLeastContraction = 0x1p-12;
    /// The numbers have this many bits beyond the wanted accuracy, for the conditioning.
    static constexpr int kSpareBits = 32;
};

}  // namespace pathwarp
