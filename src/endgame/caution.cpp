#include "endgame/caution.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "algebra/real_types.hpp"

namespace pathwarp {
namespace {

/// Doubles, double-doubles and quad-doubles share one range of exponents.
constexpr int kHardwareRangeBits = kPrecisionBits<qd_real>;

/// The length of a number without its factors 2 and 5, which only place the point.
int significant_bits(mpz_class number) {
    if (number == 0) return 0;
    for (const mpz_class& prime : {mpz_class(2), mpz_class(5)}) {
        mpz_remove(number.get_mpz_t(), number.get_mpz_t(), prime.get_mpz_t());
    }
    return static_cast<int>(mpz_sizeinbase(number.get_mpz_t(), 2)) - 1;
}

TrackSettings shunning(TrackSettings settings, int precision_bits) {
    settings.contraction = std::min(settings.contraction, ShunningTuning::kContraction);
    settings.checked_contraction = ShunningTuning::kCheckedContraction;
    settings.noise = settings.arrival_accuracy = std::ldexp(1.0, -precision_bits * ShunningTuning::kNoiseEighths / 8);
    settings.clearance = ShunningTuning::kClearance * settings.noise;
    settings.has_rough_start = true;
    // Such short steps are many, also where the growth is steady.
    settings.most_steady_cycles = settings.most_cycles;
    return settings;
}

}  // namespace

Caution Caution::for_equations(std::span<const Polynomial* const> equations) {
    Caution caution;
    for (const Polynomial* equation : equations) {
        int digits = 0;
        double smallest = HUGE_VAL;
        double largest = -HUGE_VAL;
        for (const auto& [monomial, coefficient] : equation->terms()) {
            for (const Rational* part : {&coefficient.re, &coefficient.im}) {
                if (*part == 0) continue;
                digits = std::max(digits, significant_bits(part->get_num()) + significant_bits(part->get_den()));
                smallest = std::min(smallest, log2_magnitude(*part));
                largest = std::max(largest, log2_magnitude(*part));
            }
        }
        caution.height = std::max({caution.height, digits, static_cast<int>(std::max(0.0, largest - smallest))});
        caution.degree = std::max(caution.degree, equation->degree());
    }
    return caution;
}

bool Caution::is_past_any_root(double extent) const {
    return trusts_doubles() && std::log2(extent) >= EvidenceTuning::kExtentBitsPerBit * height;
}

double Caution::divergence_depth() const {
    return EvidenceTuning::kDivergenceDepth + EvidenceTuning::kDivergenceMargin * std::numbers::ln2 * height;
}

/// Two roots of x^d - 2 (a x - 1)^2 are a^(-d/2) apart, so the degree counts too.
int Caution::singular_bits() const {
    if (has_distinct_count) return EvidenceTuning::kFewestSingularBits;
    const long tenths =
        std::max(EvidenceTuning::kLeastSingularTenths, EvidenceTuning::kSingularTenthsPerDegree * degree);
    const long wanted = std::max<long>(least_singular_bits, EvidenceTuning::kSingularBits + height * tenths / 10);
    return static_cast<int>(std::clamp<long>(wanted, EvidenceTuning::kFewestSingularBits, kMostSingularBits));
}

bool Caution::may_hide_small_part(std::span<const std::complex<double>> end, bool is_system_real) const {
    Caution uncounted = *this;
    uncounted.has_distinct_count = false;
    if (uncounted.singular_bits() == singular_bits()) return false;
    const auto is_small = [](std::complex<double> x) { return std::abs(x) < EvidenceTuning::kSmallPart; };
    const auto is_nearly_real = [](std::complex<double> x) {
        return std::abs(x.imag()) < EvidenceTuning::kSmallPart * std::abs(x);
    };
    return std::ranges::any_of(end, is_small) || (!is_system_real && std::ranges::all_of(end, is_nearly_real));
}

/// A regular end may serve in a rank test too, and a proof keeps more than half of its bits.
int Caution::proof_bits() const {
    return std::max(EvidenceTuning::kProofBits + EvidenceTuning::kProofBitsPerBit * height,
                    2 * std::min(least_singular_bits, kMostSingularBits));
}

/// A power of a small coordinate, or of its distance from a number of h bits, can be all that tells two roots apart.
int Caution::coincidence_bits(std::span<const Gaussian> root) const {
    double range = 0;
    for (const Gaussian& x : root) {
        if (!x.is_zero()) range = std::max(range, std::abs(log2_magnitude(x)));
    }
    const double wanted = EvidenceTuning::kCoincidenceBits + degree * (height + range);
    return static_cast<int>(std::min<double>(wanted, EvidenceTuning::kMostCoincidenceBits));
}

TrackSettings Caution::settings(int precision_bits) const {
    TrackSettings settings;
    settings.divergence_depth = divergence_depth();
    // The tracker squares the terms of the equations.
    const double digits = precision_bits <= kHardwareRangeBits
                              ? EvidenceTuning::kHardwareTermDigits / degree
                              : std::min(EvidenceTuning::kHorizonDigits + EvidenceTuning::kHorizonDigitsPerBit * height,
                                         EvidenceTuning::kMostHorizonDigits);
    settings.horizon = std::max(EvidenceTuning::kNearestHorizon, std::pow(10.0, digits));
    for (int k = 0; k < tightenings; ++k) settings = tightened(settings);
    if (!allows_divergence) {
        settings.horizon = HUGE_VAL;
        settings.greatest_depth = RescueTuning::kGenericDepth;
    }
    if (is_lenient) settings.noise = settings.arrival_accuracy = RescueTuning::kLenientNoise;
    settings.needs_steady_arrival = sifts_regular_ends;
    if (is_lenient || sifts_regular_ends) {
        settings.greatest_depth = std::max(settings.greatest_depth, RescueTuning::kLenientDepth);
        settings.predictor_error *= RescueTuning::kLenientErrorFactor;
        settings.contraction *= RescueTuning::kLenientErrorFactor;
    }
    if (precision_bits != kDoubleBits) {
        if (!is_lenient) settings = tightened(settings);
        if (!is_lenient && !has_zero_coordinate)
            settings.floor = std::ldexp(settings.floor, -precision_bits / RescueTuning::kFloorDivisor);
        settings.noise = std::ldexp(1.0, -precision_bits * RescueTuning::kNoiseEighths / 8);
        settings.arrival_accuracy = std::ldexp(1.0, -precision_bits / RescueTuning::kArrivalDivisor);
        settings.greatest_depth = RescueTuning::kDepthPerBit * precision_bits + divergence_depth();
        settings.most_cycles = RescueTuning::kCyclesPerBit * precision_bits;
    }
    if (precision_bits > kHardwareRangeBits)
        settings.most_steady_cycles = settings.most_cycles * RescueTuning::kSteadyCycleShare;
    return shuns_other_paths ? shunning(settings, precision_bits) : settings;
}

TrackSettings Caution::settings_after(PathEnd end, double depth, int precision_bits) const {
    TrackSettings next = settings(precision_bits);
    // Doubles gave out before its growth was steady. Some milestones further on, steady growth is better evidence than
    // the batch would have needed.
    if (end == PathEnd::stalled && depth > kFirstMilestone && trusts_doubles()) {
        next.horizon = 0;
        next.divergence_depth =
            std::max(next.divergence_depth, depth + EvidenceTuning::kMilestonesAfterStall * kMilestoneSpacing);
    }
    return next;
}

bool Caution::believes_divergence(PathEnd end, double depth, double extent, int precision_bits) const {
    if (!allows_divergence) return false;
    // Rounding the coefficients may have made the system degenerate.
    if (precision_bits < height + EvidenceTuning::kSpareBits) return false;
    // A small term of low degree only shows once the point is large enough.
    if (!trusts_doubles() && std::log2(extent) < std::min(height, EvidenceTuning::kMostExtentBits)) return false;
    if (end == PathEnd::diverged) return true;
    const bool may_have_overflowed = precision_bits <= kHardwareRangeBits && extent < EvidenceTuning::kNearestHorizon &&
                                     degree * std::log10(extent) > EvidenceTuning::kOverflowDigits;
    return end == PathEnd::fading && depth >= divergence_depth() && !may_have_overflowed;
}

TrackSettings on_a_circle(TrackSettings settings) {
    settings.may_arrive = false;
    settings.first_step = kMilestoneSpacing * CauchyTuning::kFirstStepShare;
    settings.greatest_depth = settings.divergence_depth = settings.most_cycles = HUGE_VAL;
    return settings;
}

}  // namespace pathwarp
