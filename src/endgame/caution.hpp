// How much evidence it takes to believe that a path has no regular root at its end.
#pragma once

#include <span>

#include "algebra/polynomial.hpp"
#include "endgame/tuning.hpp"
#include "kernels/engine.hpp"

namespace pathwarp {

constexpr int kDoubleBits = 53;

/// A system with coefficients of h bits can lie within about 2^-h of a degenerate one. Its paths then behave like the
/// degenerate system's until s is that small, so a huge root looks like infinity and close roots look like one.
struct Caution {
    /// The endgame's widest numbers have 1024 bits, and it needs some to spare.
    static constexpr int kMostSingularBits = 900;

    /// Measures the height and the degree of equations that are already scaled.
    static Caution for_equations(std::span<const Polynomial* const> equations);

    /// Gives the caution for a homotopy whose target system is random, so that every path must arrive.
    Caution with_generic_target() const {
        return {.height = 0, .degree = degree, .allows_divergence = false, .tightenings = tightenings};
    }

    /// The least depth at which growth counts as divergence.
    double divergence_depth() const;
    /// The relative accuracy, in bits, to which a singular root must be found and must satisfy the equations.
    int singular_bits() const;
    /// Whether a singular end needs the bits that a count of the distinct roots has spared it. The count says nothing
    /// of a coordinate that is nearly zero, nor of a nearly real root of a complex system.
    bool may_hide_small_part(std::span<const std::complex<double>> end, bool is_system_real) const;
    /// The precision with which a proof in Arb begins.
    int proof_bits() const;
    /// The accuracy, in bits, at which a regular root is taken to satisfy other equations, or to be another root.
    int coincidence_bits(std::span<const Gaussian> root) const;
    /// Whether doubles see enough: a coordinate that they cannot tell from zero is zero, and most divergence shows.
    bool trusts_doubles() const { return height <= EvidenceTuning::kMostTrustedHeight && allows_divergence; }
    /// Whether steady growth shows divergence by itself. Otherwise it takes an exact count, or a loop around the pole.
    bool trusts_growth() const { return height <= EvidenceTuning::kMostGrowthHeight && allows_divergence; }

    /// Whether doubles have followed a growing path so far out that this shows divergence, at a greater height too.
    bool is_past_any_root(double extent) const;

    /// Gives the tracker's settings for numbers of this precision.
    TrackSettings settings(int precision_bits) const;
    /// Gives the settings for a path that a lower precision left at this milestone, for this reason.
    TrackSettings settings_after(PathEnd end, double depth, int precision_bits) const;
    /// Tells whether a path diverges that ended so, at this depth, with `extent` as its largest |x_i|.
    bool believes_divergence(PathEnd end, double depth, double extent, int precision_bits) const;

    /// The height h is the most bits that a coefficient has, or that lie between two coefficients of one equation.
    int height = 0;
    /// This is the highest degree of an equation.
    int degree = 1;
    bool allows_divergence = true;
    /// The tracker's settings go through tightened() this many times.
    int tightenings = 0;
    /// The accuracy of singular roots is at least this many bits, whatever the height.
    int least_singular_bits = 0;
    /// Whether an exact count tells how many distinct roots there are. Close roots that are taken for one then show,
    /// so singular ends need no more bits for a greater height.
    bool has_distinct_count = false;
    /// Whether the caller knows how many regular roots to expect, and so notices a path that has jumped. The tracker
    /// then bears more rounding noise, takes longer steps in any precision, and goes deeper in doubles.
    bool is_lenient = false;
    /// Whether many paths may end on curves, and only the regular ends matter. The tracker then takes the lenient steps
    /// without the noise, and arrives only where the Jacobian is steady.
    bool sifts_regular_ends = false;
    /// Whether a coordinate may be zero all along a path. Steps that resolve it ever more finely would never end.
    bool has_zero_coordinate = false;
    /// Whether a path is rather lost than let jump, since no collision would show that.
    bool shuns_other_paths = false;
};

/// Gives the settings for a loop around s = 0, on which a path neither arrives nor diverges.
TrackSettings on_a_circle(TrackSettings settings);

inline int most_turns_at(double depth) { return static_cast<int>(depth * depth / CauchyTuning::kTurnDivisor); }

}  // namespace pathwarp
