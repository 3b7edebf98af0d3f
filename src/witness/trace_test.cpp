#include "witness/trace_test.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "certify/precise_certifier.hpp"
#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

/// Below, h is the height, r the largest |log2 |x_i||, and d the degree of the equations.
struct TraceTuning {
    /// A trace counts as zero if it vanishes to kBits + d (h + r) bits. More tell a component from a union that it is
    /// closer to, and make each proof slower.
    static constexpr int kBits = 128;
    /// The second term is cut off at the first of these plus the second times h + r, which spares high degrees.
    static constexpr int kMostDegreeBits = 1024;
    static constexpr int kMostDegree = 8;
    /// The step is 2^-kStepBits over the square of the condition number, which counts for at least the second number of
    /// bits, and for h + r, since it does not show another branch that runs alongside. It is also that share of the
    /// least distance between two points. A longer step needs less precision, and Newton's method fails on it more
    /// often.
    static constexpr int kStepBits = 16;
    static constexpr double kLeastConditionBits = 14;
    /// Points are close if their values of a linear form agree to this many bits.
    static constexpr int kCloseBits = 40;
    /// A point has this many bits fewer than coefficients that were rounded.
    static constexpr int kSpareCoefficientBits = 256;
    /// Compounding may raise the bits to b, where the points times the program's length times (b / 64)^2 are this. That
    /// takes about a tenth of a second.
    static constexpr double kCompoundingWork = 2e6;
};

mpz_class rounded_multiple(const Rational& value, int bits) {
    const Rational shifted = value * power(Rational(2), bits) + Rational(1, 2);
    mpz_class floor;
    mpz_fdiv_q(floor.get_mpz_t(), shifted.get_num_mpz_t(), shifted.get_den_mpz_t());
    return floor;
}

}  // namespace

TraceTest::TraceTest(const SlicedSystem& system, const WitnessSet& set, const Context& context)
    : context_(context),
      caution_(system.caution()),
      bezout_number_(system.bezout_number(set.slice.dimension())),
      most_bits_(system.coefficient_bits() - TraceTuning::kSpareCoefficientBits),
      target_(compile_target(*set.homotopy)),
      chords_(target_),
      offsets_(set.slice.offsets) {
    Random random = context.stage("traces").random();
    while (direction_.size() < offsets_.size()) direction_.push_back(random_number(random));
    while (std::ssize(weights_) < system.own_size()) weights_.push_back(random_number(random, 1.0 / system.own_size()));
}

/// No two points are closer together than their values of a linear form are.
int TraceTest::separation_bits(const std::vector<Endpoint>& points) const {
    std::vector<Rational> values;
    std::ranges::transform(points, std::back_inserter(values),
                           [&](const Endpoint& point) { return form_at(point.exact).re; });
    std::ranges::sort(values, std::less());
    double bits = 0;
    for (std::size_t k = 1; k < values.size(); ++k) {
        if (values[k] != values[k - 1]) bits = std::max(bits, -log2_magnitude(Rational(values[k] - values[k - 1])));
    }
    return static_cast<int>(bits);
}

TraceTest::Precision TraceTest::precision_for(const std::vector<Endpoint>& points, std::size_t most_sums) const {
    double range = 0;
    double condition = TraceTuning::kLeastConditionBits;
    for (const Endpoint& point : points) {
        condition = std::max(condition, std::min<double>(std::log2(point.proof.condition), Caution::kMostSingularBits));
        for (const Gaussian& x : std::span(point.exact).first(weights_.size())) {
            if (!x.is_zero()) range = std::max(range, std::abs(log2_magnitude(x)));
        }
    }
    const int nearness = caution_.height + static_cast<int>(range) + 1;
    const int trace_bits =
        std::max(TraceTuning::kBits, bits_for_zero_sums(most_sums)) +
        std::max(least_nearness_bits_, std::min(caution_.degree * nearness,
                                                TraceTuning::kMostDegreeBits + TraceTuning::kMostDegree * nearness));
    const int separation = separation_bits(points);
    const int step_bits =
        TraceTuning::kStepBits + std::max(2 * std::max(static_cast<int>(condition), nearness), separation);
    return {step_bits, std::min(trace_bits + 2 * step_bits, most_bits_), separation > TraceTuning::kCloseBits};
}

bool TraceTest::allow_for_compounding(const std::vector<Endpoint>& points) {
    const int before = precision_for(points, 0).accurate_bits;
    const double affordable =
        64 * std::sqrt(TraceTuning::kCompoundingWork / (1.0 * points.size() * target_.code.size()));
    least_nearness_bits_ = static_cast<int>(std::min(bezout_number_ * (caution_.height + 1), affordable));
    return precision_for(points, 0).accurate_bits > before + TraceTuning::kBits / 2;
}

/// Moves the point to the slice on this side of the middle one, which is at 0.
bool TraceTest::refine(Endpoint& point, int side, const Precision& precision) const {
    if (context_.is_cancelled()) return false;
    ExactPoint offsets = offsets_;
    const Gaussian step = Rational(side * power(Rational(2), -precision.step_bits));
    for (std::size_t j = 0; j < offsets.size(); ++j) offsets[j] += step * direction_[j];
    const ExactPoint parameters = slice_parameters({offsets}, {offsets});
    // A point that has a proof needs no other, but its radius must tell it from a close neighbour.
    if (std::optional<ExactPoint> refined = point.kind == EndKind::regular && !precision.has_close_points
                                                ? chords_.refine(point.exact, parameters, precision.accurate_bits)
                                                : std::nullopt) {
        point.exact = std::move(*refined);
        point.proof.radius = std::min(point.proof.radius, singular_radius(precision.accurate_bits));
        point.point = nearest_point(point.exact);
        return true;
    }
    const Proof proof = PreciseCertifier(target_, parameters)
                            .prove(point.exact, false, PreciseCertifier::precision_for(precision.accurate_bits));
    if (!proof.holds) return false;
    point.kind = EndKind::regular;
    point.proof = proof;
    point.point = nearest_point(point.exact);
    return true;
}

Gaussian TraceTest::form_at(const ExactPoint& point) const {
    Gaussian sum;
    for (std::size_t i = 0; i < weights_.size(); ++i) sum += weights_[i] * point[i];
    return sum;
}

std::vector<std::optional<Trace>> TraceTest::measure(std::vector<Endpoint>& points, std::size_t most_sums) const {
    // Refinement may show a point to be worse conditioned, or a coordinate to be smaller.
    std::vector<char> is_refined(points.size());
    Precision precision{};
    for (Precision next = precision_for(points, most_sums); next.accurate_bits > precision.accurate_bits;) {
        precision = next;
        tbb::parallel_for(std::size_t{0}, points.size(),
                          [&](std::size_t k) { is_refined[k] = refine(points[k], 0, precision) ? 1 : 0; });
        next = precision_for(points, most_sums);
    }
    std::vector<std::optional<Trace>> traces(points.size());
    if (precision.accurate_bits < 2 * precision.step_bits + TraceTuning::kBits) return traces;

    // The second difference is off by less than 8 (1 + |x|) 2^-accurate_bits, which is to be half a unit.
    double extent = 0;
    for (const Endpoint& point : points) extent = std::max(extent, extent_of(point));
    const int unit_bits = precision.accurate_bits - std::ilogb(1 + extent) - 5;
    tbb::parallel_for(std::size_t{0}, points.size(), [&](std::size_t k) {
        Endpoint left = points[k];
        if (is_refined[k] == 0 || !refine(left, -1, precision)) return;
        // The mirror image of the left point is right to the second order.
        Endpoint right = points[k];
        for (std::size_t i = 0; i < right.exact.size(); ++i) right.exact[i] += points[k].exact[i] + -left.exact[i];
        if (!refine(right, 1, precision)) return;
        const Gaussian difference = form_at(left.exact) + form_at(right.exact) + -2 * form_at(points[k].exact);
        traces[k] = {rounded_multiple(difference.re, unit_bits), rounded_multiple(difference.im, unit_bits), 1};
    });
    return traces;
}

}  // namespace pathwarp
