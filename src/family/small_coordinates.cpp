#include "family/small_coordinates.hpp"

#include <tbb/parallel_for_each.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "algebra/limits.hpp"
#include "certify/precise_certifier.hpp"
#include "solve/nearness.hpp"

namespace pathwarp {
namespace {

struct SharpeningTuning {
    /// A proof in lanes says only that some coordinate is blurred. One above this is taken to be sharp, as such proofs
    /// leave errors near 2^-80. A larger value refines more roots that have exact zeros too.
    static constexpr double kSharpSize = 0x1p-30;
    /// This accuracy is quick, and is mostly enough.
    static constexpr int kQuickBits = 128;
    /// This one gives all digits of any coordinate in the range of doubles: powers, chains of equations and
    /// cancellation can each make one that small from moderate values.
    static constexpr int kFullBits = 1100;
    /// With scales or coefficients of more bits than this, a coordinate that no proof tells from zero in a generic root
    /// may be within the range of doubles elsewhere. It is then refined in every instance.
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

/// The accuracy counts in scaled units, so a large scale takes more, up to the length of any input.
int full_bits(const ScaledFamily& family) {
    return SharpeningTuning::kFullBits + std::clamp<int>(std::ranges::max(family.exponents()), 0, limits::kNumberBits);
}

void refine(const ParameterFamily& family, const ExactPoint& values, std::span<Endpoint* const> roots, int bits) {
    Lines lines(family.scaled(), family.compiled());
    lines.add_line(values, values);
    const PreciseCertifier certifier(family.compiled().target(), lines.exact_parameters(0));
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

bool has_moderate_numbers(const ScaledFamily& family) {
    const auto is_moderate = [](double bits) { return std::abs(bits) <= SharpeningTuning::kModerateBits; };
    return std::ranges::all_of(family.exponents(), is_moderate) &&
           std::ranges::all_of(family.magnitudes(), [&](double size) { return is_moderate(std::log2(size)); }) &&
           is_moderate(coefficient_height(family.system().equations));
}

/// A coordinate that is zero in a generic root stays so along its path. So if every path has arrived, and the
/// coordinate is small in no more roots than that explains, it is zero in each of them.
std::vector<bool> coordinates_with_generic_zeros(const ParameterFamily& family, std::span<const Endpoint> roots) {
    std::vector<bool> is_explained(family.system().size());
    if (roots.size() != family.roots().size()) return is_explained;
    const std::vector<std::ptrdiff_t>& counts = family.generic_zero_counts();
    for (std::size_t k = 0; k < counts.size(); ++k) {
        is_explained[k] = counts[k] > 0 && counts[k] == std::ranges::count_if(roots, [&](const Endpoint& root) {
                                               return is_small(root, k);
                                           });
    }
    return is_explained;
}

std::vector<Endpoint*> roots_that_may_hide_digits(const ParameterFamily& family, const ExactPoint& values,
                                                  std::span<Endpoint> roots) {
    const auto has_coordinate = [](const Endpoint& root, const auto& is_wanted) {
        for (std::size_t k = 0; k < root.point.size(); ++k) {
            if (is_wanted(k)) return true;
        }
        return false;
    };
    std::vector<Endpoint*> blurred;
    std::vector<bool> is_explained;
    for (Endpoint& root : roots) {
        if (root.exact.empty() && !root.proof.has_blurred_coordinate) continue;
        if (has_coordinate(root, [&](std::size_t k) { return root.point[k] != 0.0 && is_small(root, k); })) {
            blurred.push_back(&root);
        } else if (!are_zeros_exact(family.system(), values, root.point)) {
            if (is_explained.empty()) is_explained = coordinates_with_generic_zeros(family, roots);
            if (has_coordinate(root, [&](std::size_t k) { return root.point[k] == 0.0 && !is_explained[k]; }))
                blurred.push_back(&root);
        }
    }
    return blurred;
}

}  // namespace

std::vector<std::ptrdiff_t> count_generic_zeros(const ParameterFamily& family) {
    std::vector<std::ptrdiff_t> counts(family.system().size());
    if (!has_moderate_numbers(family.scaled())) return counts;
    const GenericInstance& generic = family.generic();
    std::vector<Endpoint> roots;
    for (std::size_t place = 0; place < generic.roots.size(); ++place) {
        if (std::ranges::count(generic.roots[place], 0.0) == 0) continue;
        const auto exact = generic.exact_roots.find(place);
        roots.push_back({.kind = EndKind::regular,
                         .proof = {.radius = HUGE_VAL},
                         .point = generic.roots[place],
                         .exact = exact == generic.exact_roots.end() ? ExactPoint() : exact->second});
    }
    std::vector<Endpoint*> addresses(roots.size());
    std::ranges::transform(roots, addresses.begin(), [](Endpoint& root) { return &root; });
    // While it waits, this thread must take no other task, which might ask for the counts too.
    tbb::this_task_arena::isolate([&] { refine(family, generic.values, addresses, full_bits(family.scaled())); });
    for (const Endpoint& root : roots) {
        for (std::size_t k = 0; k < counts.size() && root.proof.holds; ++k)
            counts[k] += root.exact[k].is_zero() ? 1 : 0;
    }
    return counts;
}

void sharpen_small_coordinates(const ParameterFamily& family, const ExactPoint& values, std::span<Endpoint> roots) {
    for (const int bits : {SharpeningTuning::kQuickBits, full_bits(family.scaled())}) {
        const std::vector<Endpoint*> blurred = roots_that_may_hide_digits(family, values, roots);
        if (blurred.empty()) return;
        refine(family, values, blurred, bits);
    }
}

}  // namespace pathwarp
