#include "family/small_coordinates.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <array>
#include <map>

#include "certify/precise_certifier.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

struct SharpeningTuning {
    /// A proof in lanes says only that some coordinate is blurred. One above this is taken to be sharp, as such proofs
    /// leave errors near 2^-80. A larger value refines more roots that have exact zeros too.
    static constexpr double kSharpSize = 0x1p-30;
    /// The first of these accuracies is quick, and is mostly enough. The second gives all digits of any coordinate in
    /// the range of doubles: powers, chains of equations and cancellation can each make one that small from moderate
    /// values.
    static constexpr std::array kBits{128, 1100};
    /// Scales and coefficients of at most so many bits leave the generic roots' coordinates far above a proof's error.
    /// With more, a zero of a generic root is not believed, and is refined in every instance.
    static constexpr int kModerateBits = 24;
};

/// If k coordinates are zero and k equations vanish wherever they are, Newton's method never leaves that subspace. So
/// the root that it converges to has those zeros exactly.
bool are_zeros_exact(const PolynomialSystem& system, const ExactPoint& values, const Point& point) {
    const auto vanishes = [&](const auto& term) {
        const Monomial& powers = term.first;
        for (std::size_t k = 0; k < powers.size(); ++k) {
            if (powers[k] > 0 && (k < point.size() ? point[k] == 0.0 : values[k - point.size()].is_zero())) return true;
        }
        return false;
    };
    return std::ranges::count(point, std::complex<double>()) <=
           std::ranges::count_if(system.equations, [&](const Formula& equation) {
               return std::ranges::all_of(equation.expanded.terms(), vanishes);
           });
}

/// Tells which coordinates are zero.
std::vector<bool> zeros_of(const Point& point) {
    std::vector<bool> zeros;
    zeros.reserve(point.size());
    for (const std::complex<double> x : point) zeros.push_back(x == 0.0);
    return zeros;
}

/// The generic instance has random values, so only the family's own numbers can make a coordinate tiny there.
bool are_generic_zeros_credible(const ScaledFamily& family) {
    const auto is_moderate = [](double bits) { return std::abs(bits) <= SharpeningTuning::kModerateBits; };
    return std::ranges::all_of(family.exponents(), is_moderate) &&
           std::ranges::all_of(family.magnitudes(), [&](double size) { return is_moderate(std::log2(size)); }) &&
           is_moderate(coefficient_height(family.system().equations));
}

/// A coordinate that is zero in a generic root stays so along its path. So as many roots as have the same zeros in the
/// generic instance need no second look.
std::vector<Endpoint*> roots_that_may_hide_digits(const ScaledFamily& family, const GenericInstance& generic,
                                                  const ExactPoint& values, std::span<Endpoint> roots) {
    std::vector<Endpoint*> blurred;
    std::map<std::vector<bool>, std::vector<Endpoint*>> by_zeros;
    for (Endpoint& root : roots) {
        if (root.exact.empty() && !root.proof.has_blurred_coordinate) continue;
        const double sharp_size =
            root.exact.empty() ? SharpeningTuning::kSharpSize : root.proof.radius / FastProofTuning::kBlurredShare;
        if (std::ranges::any_of(root.point,
                                [&](std::complex<double> x) { return x != 0.0 && std::abs(x) < sharp_size; })) {
            blurred.push_back(&root);
        } else if (!are_zeros_exact(family.system(), values, root.point)) {
            by_zeros[zeros_of(root.point)].push_back(&root);
        }
    }
    std::map<std::vector<bool>, std::size_t> generic_counts;
    if (!by_zeros.empty() && are_generic_zeros_credible(family)) {
        for (const Point& root : generic.roots) ++generic_counts[zeros_of(root)];
    }
    for (const auto& [zeros, alike] : by_zeros) {
        if (alike.size() > generic_counts[zeros]) blurred.insert(blurred.end(), alike.begin(), alike.end());
    }
    return blurred;
}

void refine(const LineTracker& tracker, const ExactPoint& values, std::span<Endpoint* const> roots, int bits) {
    Lines lines = tracker.no_lines();
    lines.add_line(values, values);
    const PreciseCertifier certifier(tracker.target(), lines.exact_parameters(0));
    tbb::parallel_for_each(roots, [&](Endpoint* root) {
        ExactPoint point = root->exact.empty() ? exact_point(root->point) : root->exact;
        Proof proof = certifier.prove(point, lines.is_real(0), PreciseCertifier::precision_for(bits));
        if (!proof.holds || proof.radius > root->proof.radius) return;
        root->point = nearest_point(point);
        proof.residual = certifier.residual(exact_point(root->point));
        root->exact = std::move(point);
        root->proof = proof;
    });
}

}  // namespace

void sharpen_small_coordinates(const LineTracker& tracker, const GenericInstance& generic, const ExactPoint& values,
                               std::span<Endpoint> roots) {
    for (const int bits : SharpeningTuning::kBits) {
        const std::vector<Endpoint*> blurred = roots_that_may_hide_digits(tracker.family(), generic, values, roots);
        if (blurred.empty()) return;
        refine(tracker, values, blurred, bits);
    }
}

}  // namespace pathwarp
