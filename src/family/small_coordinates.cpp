#include "family/small_coordinates.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "certify/precise_certifier.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

bool has_blurred_coordinate(const Endpoint& root) {
    if (root.exact.empty()) return root.proof.has_blurred_coordinate;
    return std::ranges::any_of(root.point, [&](std::complex<double> x) {
        return std::abs(x) * FastProofTuning::kBlurredShare < root.proof.radius;
    });
}

/// The most bits that lie between the sizes that meet in the instance.
int widest_span(const ScaledFamily& family, const ExactPoint& values) {
    double span = coefficient_span(family.system().equations);
    for (const int exponent : family.exponents()) span = std::max<double>(span, std::abs(exponent));
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (values[k].is_zero()) continue;
        const double bits = log2_magnitude(values[k]);
        span = std::max({span, std::abs(bits), std::abs(bits - std::log2(family.magnitudes()[k]))});
    }
    return static_cast<int>(span);
}

}  // namespace

void sharpen_small_coordinates(const LineTracker& tracker, const ExactPoint& values, std::span<Endpoint> roots) {
    if (std::ranges::none_of(roots, has_blurred_coordinate)) return;
    const ScaledFamily& family = tracker.family();
    const int span = widest_span(family, values);
    // A proof in lanes leaves errors near 2^-80, which so many bits do not bring into view.
    constexpr int kHarmlessSpan = 24;
    if (span <= kHarmlessSpan) return;
    // Past the range of doubles, more bits show nothing.
    constexpr int kMostBits = 1200;
    const int bits = PreciseCertifier::precision_for(std::min(2 * (kDoubleBits + family.degree() * span), kMostBits));
    Lines lines = tracker.no_lines();
    lines.add_line(values, values);
    const PreciseCertifier certifier(tracker.target(), lines.exact_parameters(0));
    tbb::parallel_for_each(roots, [&](Endpoint& root) {
        if (!has_blurred_coordinate(root)) return;
        ExactPoint point = root.exact.empty() ? exact_point(root.point) : root.exact;
        Proof proof = certifier.prove(point, lines.is_real(0), bits);
        if (!proof.holds || proof.radius > root.proof.radius) return;
        root.point = nearest_point(point);
        proof.residual = certifier.residual(exact_point(root.point));
        root.exact = std::move(point);
        root.proof = proof;
    });
}

}  // namespace pathwarp
