#include "family/small_coordinates.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <array>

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

/// Whether the root's proof may hide digits of this coordinate.
bool is_small(const Endpoint& root, std::size_t k) {
    return std::abs(root.point[k]) <=
           (root.exact.empty() ? SharpeningTuning::kSharpSize : root.proof.radius / FastProofTuning::kBlurredShare);
}

/// The generic instance has random values, so only the family's own numbers can make a coordinate tiny there.
bool are_generic_zeros_credible(const ScaledFamily& family) {
    const auto is_moderate = [](double bits) { return std::abs(bits) <= SharpeningTuning::kModerateBits; };
    return std::ranges::all_of(family.exponents(), is_moderate) &&
           std::ranges::all_of(family.magnitudes(), [&](double size) { return is_moderate(std::log2(size)); }) &&
           is_moderate(coefficient_height(family.system().equations));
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

Sharpener::Sharpener(const LineTracker& tracker, const GenericInstance& generic)
    : tracker_(tracker), generic_root_count_(generic.roots.size()) {
    std::vector<std::ptrdiff_t> counts(tracker.family().exponents().size());
    for (const Point& root : generic.roots) {
        for (std::size_t k = 0; k < counts.size(); ++k) counts[k] += root[k] == 0.0 ? 1 : 0;
    }
    const bool has_zeros = std::ranges::any_of(counts, [](std::ptrdiff_t count) { return count > 0; });
    if (has_zeros && are_generic_zeros_credible(tracker.family())) generic_zero_counts_ = std::move(counts);
}

/// A coordinate that is zero in a generic root stays so along its path. So if every path has arrived, and the
/// coordinate is small in no more roots than that explains, it is zero in each of them.
std::vector<bool> Sharpener::columns_of_generic_zeros(std::span<const Endpoint> roots) const {
    std::vector<bool> is_explained(tracker_.family().exponents().size());
    if (roots.size() != generic_root_count_) return is_explained;
    for (std::size_t k = 0; k < generic_zero_counts_.size(); ++k) {
        const std::ptrdiff_t zeros = generic_zero_counts_[k];
        is_explained[k] =
            zeros > 0 && zeros == std::ranges::count_if(roots, [&](const Endpoint& root) { return is_small(root, k); });
    }
    return is_explained;
}

std::vector<Endpoint*> Sharpener::roots_that_may_hide_digits(const ExactPoint& values,
                                                             std::span<Endpoint> roots) const {
    const std::vector<bool> is_explained = columns_of_generic_zeros(roots);
    std::vector<Endpoint*> blurred;
    for (Endpoint& root : roots) {
        if (root.exact.empty() && !root.proof.has_blurred_coordinate) continue;
        bool has_small_nonzero = false;
        bool has_open_zero = false;
        for (std::size_t k = 0; k < root.point.size(); ++k) {
            if (root.point[k] == 0.0) {
                has_open_zero = has_open_zero || !is_explained[k];
            } else {
                has_small_nonzero = has_small_nonzero || is_small(root, k);
            }
        }
        if (has_small_nonzero || (has_open_zero && !are_zeros_exact(tracker_.family().system(), values, root.point)))
            blurred.push_back(&root);
    }
    return blurred;
}

void Sharpener::sharpen(const ExactPoint& values, std::span<Endpoint> roots) const {
    for (const int bits : SharpeningTuning::kBits) {
        const std::vector<Endpoint*> blurred = roots_that_may_hide_digits(values, roots);
        if (blurred.empty()) return;
        refine(tracker_, values, blurred, bits);
    }
}

}  // namespace pathwarp
