// The fixed thresholds of the host's work on a doubtful path. Below, h is Caution::height.
#pragma once

namespace pathwarp {

/// These set how much evidence a verdict needs. More evidence takes longer, and mistakes fewer huge roots for
/// infinity and fewer close roots for one.
struct EvidenceTuning {
    /// Doubles are trusted up to this height. A larger value spares more roots the refinement of a small coordinate.
    static constexpr int kMostTrustedHeight = 16;
    /// Steady growth is taken for divergence up to this height. From 9 on, harmonic balances with three digits have
    /// roots whose paths grow steadily for as long as doubles can follow them.
    static constexpr int kMostGrowthHeight = 7;
    /// Between those heights, a path must reach 2^h to this power in doubles. The roots of those harmonic balances
    /// reach the power 4.5.
    static constexpr double kExtentBitsPerBit = 8;
    /// Divergence is believed only in a precision with this many bits more than h. More send more paths on to MPFR.
    static constexpr int kSpareBits = 16;
    /// Growth counts as divergence from the depth kDivergenceDepth + kDivergenceMargin h log 2 on. A greater depth
    /// makes every diverging path longer.
    static constexpr double kDivergenceDepth = 8;
    /// A path may change its course until s is about 2^-h, and this factor follows it further than that.
    static constexpr double kDivergenceMargin = 1.25;
    /// A path that stalled in trusted doubles must grow steadily for this many more milestones, and need not pass
    /// the horizon. Each one more costs steps in double-double.
    static constexpr int kMilestonesAfterStall = 2;
    /// The unknowns are scaled, so a path that is left within this extent is most likely not on its way to infinity.
    static constexpr double kSmallExtent = 1e3;
    /// The horizon is never nearer than this, whatever the degree. A nearer one would end paths to smaller roots.
    static constexpr double kNearestHorizon = 1e8;
    /// In doubles and double-doubles, the horizon is where a term has this many digits. The tracker squares the
    /// terms, so many more would overflow.
    static constexpr double kHardwareTermDigits = 120;
    /// A path that faded before the nearest horizon may only have overflowed if a term has more digits than this.
    /// A smaller value sends more such paths on to MPFR.
    static constexpr double kOverflowDigits = 100;
    /// In MPFR the horizon has kHorizonDigits + kHorizonDigitsPerBit h digits. More find larger roots, and take
    /// longer on each diverging path.
    static constexpr double kHorizonDigits = 24;
    /// A bit is 0.3 digits, so this reaches the square of 2^h.
    static constexpr double kHorizonDigitsPerBit = 0.6;
    /// The horizon is held in a double, so it has at most this many digits.
    static constexpr double kMostHorizonDigits = 300;
    /// A diverging point must reach 2^h, but no more than 2 to this power, so that it stays within the horizon.
    static constexpr int kMostExtentBits = 900;
    /// A singular root is found to kSingularBits + h max(kLeastSingularTenths, kSingularTenthsPerDegree d) / 10 bits,
    /// for the degree d. More bits tell closer roots apart, and call for MPFR sooner.
    static constexpr int kSingularBits = 30;
    /// At low degrees, each bit of height asks for this many tenths of a bit.
    static constexpr long kLeastSingularTenths = 15;
    /// Roots can be 2^(-h d / 2) apart, so this must stay above 5 to separate them.
    static constexpr long kSingularTenthsPerDegree = 6;
    /// A singular root is never found to fewer bits than this, which is a few more than a double holds.
    static constexpr int kFewestSingularBits = 58;
    /// With those bits, a coordinate below this has fewer than 12 correct digits. A larger bound gives more singular
    /// roots all the bits that the height calls for.
    static constexpr double kSmallPart = 0x1p-12;
    /// A proof in Arb begins with kProofBits + kProofBitsPerBit h bits. More make each attempt slower, and fewer
    /// attempts fail.
    static constexpr int kProofBits = 192;
    /// This is the share of that precision which grows with the height.
    static constexpr int kProofBitsPerBit = 4;
    /// A root that may satisfy other equations is found to this many bits beyond the smallest gap that is to be
    /// expected. More prove more roots twice.
    static constexpr int kCoincidenceBits = 64;
    /// It is found to no more than this many, since its radius is held in a double.
    static constexpr int kMostCoincidenceBits = 980;
};

/// A path jumps if a prediction lands so near another path that the step is accepted. These make that disc tiny beside
/// the distance d between the paths, in a precision of p bits.
struct ShunningTuning {
    /// The disc's radius is 4 c d for this contraction c, and the number of steps grows like the sixth root of 1 / c.
    static constexpr double kContraction = 0x1p-12;
    /// The first correction may be mostly along the path, which hides a slow approach to two paths. The second has no
    /// such part, and this ratio of the third to it keeps the radius below d / 512, or d (noise / d)^(1/4).
    static constexpr double kCheckedContraction = 0x1p-20;
    /// A correction is noise below this many eighths of p bits. More leave less room for ill-conditioning.
    static constexpr int kNoiseEighths = 6;
    /// A path stalls where d is below this many times the noise. More send more paths on to the next precision.
    static constexpr double kClearance = 0x1p24;
};

/// These set the tracker's limits in a precision of p bits.
struct RescueTuning {
    /// A path to a random target is given up at this depth. A greater one waits longer for a path that must arrive.
    static constexpr double kGenericDepth = 40;
    /// The floor shrinks by p / kFloorDivisor bits, since paths may differ in tiny coordinates only. A smaller divisor
    /// tells more such paths apart, with more steps.
    static constexpr int kFloorDivisor = 4;
    /// A correction is noise below this many eighths of p bits. More leave less room for ill-conditioning.
    static constexpr int kNoiseEighths = 5;
    /// A path arrives with p / kArrivalDivisor correct bits. A larger divisor hands more false arrivals to the proof.
    static constexpr int kArrivalDivisor = 2;
    /// A lenient tracker in doubles takes a correction below this for noise, and so bears condition numbers of about
    /// 1e9. From a rougher point, the proof in doubles would not go on.
    static constexpr double kLenientNoise = 3e-7;
    /// Its steps aim at errors that are larger by this factor. With more, the retries cost what the steps save.
    static constexpr double kLenientErrorFactor = 2;
    /// It goes this deep in doubles. A root at which the other system outweighs the target is reached that late.
    static constexpr double kLenientDepth = 32;
    /// In the lanes it arrives with this relative error, whatever p is, so that an ill-conditioned root needs no loop.
    static constexpr double kLaneArrivalAccuracy = 0x1p-40;
    /// The lanes give a path this many cycles in each precision. More finish harder paths, and hold up the others.
    static constexpr double kLaneCycles = 8000;
    /// A growing path that runs out of those gets this many once more, since a further milestone may settle it.
    static constexpr double kLongerLegCycles = 32000;
    /// A path that does not grow is followed this far past the depth of divergence for each bit, which is until s is
    /// about 2^-p. Less gives up sooner, for the next precision.
    static constexpr double kDepthPerBit = 0.7;
    /// A path may take this many cycles for each bit. More finish harder paths, and waste more on hopeless ones.
    static constexpr double kCyclesPerBit = 100;
    /// In MPFR, a steadily growing path fades if one milestone takes this share of the cycles. A smaller share ends
    /// such paths sooner, at a smaller extent.
    static constexpr double kSteadyCycleShare = 0.25;
    /// Newton's method has reached the rounding errors once a correction shrinks by less than this factor. A smaller
    /// factor goes on for longer where convergence is slow.
    static constexpr double kLeastPolishGain = 4;
};

struct CauchyTuning {
    /// A loop in the lanes is lost if a sample's relative error is above this. A larger bound mistakes more near misses
    /// for a closed loop.
    static constexpr double kCoarsestSample = 0x1p-30;
    /// The first step on a circle is this share of the way to the next sample. A larger share risks a rejection.
    static constexpr double kFirstStepShare = 1.0 / 16;
    /// A circle at depth t takes at most t^2 / kTurnDivisor turns, because a long cycle at a shallow depth most likely
    /// winds around other branch points. A smaller divisor finds high winding numbers sooner, and wastes more turns.
    static constexpr double kTurnDivisor = 8;
    /// The lanes give up on a loop after this many turns, and leave the path to MPFR.
    static constexpr int kMostLaneTurns = 48;
    /// A growing path makes a loop at every so many milestones. Fewer confirm its pole sooner, and waste more loops.
    static constexpr int kMilestonesBetweenPoleLoops = 2;
    /// The way from one sample to the next may take this many cycles. Fewer call for the next precision sooner.
    static constexpr int kMostCyclesPerSample = 200;
    /// Each sample is polished towards this share of the wanted accuracy. A smaller share may cost a Newton step.
    static constexpr double kPolishShare = 1.0 / 16;
    /// A difference is negligible within this many times the wanted accuracy. More accept a circle sooner, with a
    /// less accurate mean.
    static constexpr double kNegligibleFactor = 8;
    /// In a precision of p bits, the mean has at least p / kAccuracyDivisor bits, so that a higher precision tells
    /// apart what a lower one could not. A smaller divisor leaves less room for ill-conditioning.
    static constexpr int kAccuracyDivisor = 3;
    /// A circle is tried only with this many bits of precision beyond the wanted accuracy. Fewer try more circles
    /// that rounding will spoil.
    static constexpr int kSpareBits = 12;
    /// The equations must be able to vanish near the mean, within its accuracy less this many bits. That must cover
    /// kNegligibleFactor, and more would accept points that are further from a root.
    static constexpr int kVanishingSlackBits = 4;
};

/// A cycle costs about this many times what it does in lanes of doubles. These only have to be right within a small
/// factor.
struct PrecisionPriceTuning {
    static constexpr double kDoubleDoubleLane = 12;
    static constexpr double kQuadDoubleLane = 150;
    /// Lanes that idle beside a long path cost as much as busy ones.
    static constexpr double kLanes = 8;
    static constexpr double kDoubleDoubleAlone = 100;
    /// MPFR costs the first of these, and the second for each bit.
    static constexpr double kBigFloat = 800;
    static constexpr double kBigFloatBit = 2;
};

}  // namespace pathwarp
