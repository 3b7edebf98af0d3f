#include "solve/refinement.hpp"

#include <tbb/task_arena.h>

#include <algorithm>

#include "algebra/scaling.hpp"
#include "certify/precise_certifier.hpp"
#include "count/eliminant_roots.hpp"
#include "roots/vanishing.hpp"
#include "solve/count_budget.hpp"
#include "solve/deflation.hpp"

namespace pathwarp {
namespace {

/// Irrational numbers get this many bits beyond the root's, which must cover its conditioning.
constexpr int kSpareConstantBits = 4096;

Endpoint end_at(ExactPoint point, int bits) {
    Endpoint end{.kind = EndKind::regular,
                 .proof = {.radius = std::ldexp(1.0, -std::min(bits, Caution::kMostSingularBits))},
                 .point = nearest_point(point),
                 .exact = {}};
    end.exact = std::move(point);
    return end;
}

/// A radius is a double, so past its range only the length of the point shows its accuracy.
int bits_of(const Endpoint& end) {
    const int bits = accurate_bits(end);
    return bits < Caution::kMostSingularBits ? bits : std::max(bits, static_cast<int>(numerator_bits(end.exact)));
}

double log2_distance(const ExactPoint& first, const ExactPoint& second) {
    double largest = -HUGE_VAL;
    for (std::size_t i = 0; i < first.size(); ++i) {
        if (first[i] != second[i]) largest = std::max(largest, log2_magnitude(first[i] + -second[i]));
    }
    return largest;
}

}  // namespace

std::optional<ExactPoint> RootRefiner::refine(const Root& root, int bits) {
    const Endpoint& end = root.end;
    std::optional<ExactPoint> point;
    if (root.multiplicity == 1 && std::ssize(system_.equations) == system_.size()) point = by_proof(end, bits);
    if (!point) point = by_deflation(end, bits);
    return point ? point : by_lifting(root, bits);
}

std::optional<ExactPoint> RootRefiner::by_proof(const Endpoint& end, int bits) {
    // The root may need the precision with which it was found.
    bits = std::max(bits, bits_of(end));
    const int constant_bits = std::max(kRoundedIrrationalBits, bits + kSpareConstantBits);
    std::unique_lock lock(mutex_);
    if (!target_) tbb::this_task_arena::isolate([&] { target_ = compile_scaled(system_, exponents_); });
    if (!constants_.contains(constant_bits))
        constants_[constant_bits] = rounded_constants(system_.constants, constant_bits);
    const PreciseCertifier certifier(*target_, constants_[constant_bits]);
    lock.unlock();
    ExactPoint point = end.exact;
    const Proof proof = certifier.prove(point, has_real_coefficients(system_), PreciseCertifier::precision_for(bits));
    return proof.holds && may_coincide(end, end_at(point, bits)) ? std::optional(point) : std::nullopt;
}

std::optional<ExactPoint> RootRefiner::by_deflation(const Endpoint& end, int bits) const {
    CoefficientRounder round(system_, bits + kSpareConstantBits);
    std::vector<Polynomial> vanishing;
    for (const Formula& equation : system_.equations) {
        if (equation.expanded.is_zero()) continue;
        for (const Factor& factor : round.factors(equation.expanded, exponents_)) {
            Polynomial base = EquationFactor({factor.base, {}}, 1).formula.expanded;
            if (VanishingTest(base).vanishes(end)) vanishing.push_back(std::move(base));
        }
    }
    bits = std::max({bits, accurate_bits(end), Caution::kMostSingularBits});
    std::vector<Expression> forms;
    std::ranges::transform(vanishing, std::back_inserter(forms),
                           [](const Polynomial& next) { return horner_form(next); });
    const bool is_real = std::ranges::all_of(vanishing, &Polynomial::is_real);
    for (const RankRule& rule : kRankRules) {
        if (rule.bits > std::max(accurate_bits(end), kDoubleBits)) continue;
        const std::optional<Deflation> deflation = Deflation::at(end.exact, forms, rule);
        const std::optional<ExactPoint> guess = deflation ? deflation->extended(end.exact) : std::nullopt;
        if (!guess) continue;
        Homotopy square(static_cast<int>(guess->size()));
        square.equations = deflation->equations();
        const Program target = compile_target(square);
        ExactPoint point = *guess;
        if (!PreciseCertifier(target, {}).prove(point, is_real, PreciseCertifier::precision_for(bits)).holds) continue;
        point.resize(end.point.size());
        // A factor that only seemed to vanish may have led to its own root.
        const auto vanishes = [&](const Polynomial& factor) {
            return VanishingTest(factor).vanishes_near(point, 1, bits);
        };
        if (may_coincide(end, end_at(point, bits)) && std::ranges::all_of(vanishing, vanishes)) return point;
    }
    return std::nullopt;
}

std::optional<ExactPoint> RootRefiner::by_lifting(const Root& root, int bits) {
    if (!system_.constants.empty()) return std::nullopt;
    const std::lock_guard lock(mutex_);
    const auto [entry, is_new] = lifted_.try_emplace({bits, root.multiplicity});
    std::vector<ExactPoint>& points = entry->second;
    // While it waits, this thread must take no other root, which would need the lock.
    tbb::this_task_arena::isolate([&, is_needed = is_new] {
        const double operations = context_.options().verify ? HUGE_VAL : last_lifting_budget();
        if (!lifting_) {
            for (const Formula& equation : system_.equations) scaled_.push_back(rescale(equation.expanded, exponents_));
            lifting_.emplace(ExactSystem{scaled_, system_.size()}, context_.stage("digits").random(),
                             context_.cancel_flag());
            eliminants_ = lifting_->advance(operations);
        }
        if (!is_needed || eliminants_ == nullptr) return;
        for (const Eliminant<Gaussian>& eliminant : *eliminants_) {
            Budget budget(operations, context_.cancel_flag());
            if (eliminant.multiplicity == root.multiplicity)
                points = locate_roots(eliminant, bits, budget).value_or(points);
        }
    });
    const auto nearest = std::ranges::min_element(
        points, {}, [&](const ExactPoint& point) { return log2_distance(point, root.end.exact); });
    return nearest != points.end() && may_coincide(root.end, end_at(*nearest, bits)) ? std::optional(*nearest)
                                                                                     : std::nullopt;
}

}  // namespace pathwarp
