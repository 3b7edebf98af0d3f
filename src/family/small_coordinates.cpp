#include "family/small_coordinates.hpp"

#include <tbb/parallel_for_each.h>

#include <algorithm>

#include "certify/precise_certifier.hpp"

namespace pathwarp {
namespace {

struct SharpeningTuning {
    /// A proof in lanes says only that some coordinate is blurred. One above this is taken to be sharp, as such proofs
    /// leave errors near 2^-80. A larger value refines more roots that have exact zeros too.
    static constexpr double kSharpSize = 0x1p-20;
    /// This many bits give all digits of any coordinate in the range of doubles. Powers, chains of equations and
    /// cancellation can each make one that small from moderate values.
    static constexpr int kBits = 1100;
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

bool may_hide_digits(const PolynomialSystem& system, const ExactPoint& values, const Endpoint& root) {
    if (root.exact.empty() && !root.proof.has_blurred_coordinate) return false;
    const double sharp_size =
        root.exact.empty() ? SharpeningTuning::kSharpSize : root.proof.radius / FastProofTuning::kBlurredShare;
    return std::ranges::any_of(root.point,
                               [&](std::complex<double> x) { return x != 0.0 && std::abs(x) < sharp_size; }) ||
           !are_zeros_exact(system, values, root.point);
}

}  // namespace

void sharpen_small_coordinates(const LineTracker& tracker, const ExactPoint& values, std::span<Endpoint> roots) {
    std::vector<Endpoint*> blurred;
    for (Endpoint& root : roots) {
        if (may_hide_digits(tracker.family().system(), values, root)) blurred.push_back(&root);
    }
    if (blurred.empty()) return;
    Lines lines = tracker.no_lines();
    lines.add_line(values, values);
    const PreciseCertifier certifier(tracker.target(), lines.exact_parameters(0));
    tbb::parallel_for_each(blurred, [&](Endpoint* root) {
        ExactPoint point = root->exact.empty() ? exact_point(root->point) : root->exact;
        Proof proof =
            certifier.prove(point, lines.is_real(0), PreciseCertifier::precision_for(SharpeningTuning::kBits));
        if (!proof.holds || proof.radius > root->proof.radius) return;
        root->point = nearest_point(point);
        proof.residual = certifier.residual(exact_point(root->point));
        root->exact = std::move(point);
        root->proof = proof;
    });
}

}  // namespace pathwarp
