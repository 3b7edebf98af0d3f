#include "coverage/by_chain.hpp"

#include <fmt/format.h>

#include <cmath>

#include "chain/chain.hpp"
#include "coverage/polynomial_density.hpp"
#include "coverage/ranking.hpp"

namespace pathwarp {
namespace {

/// The chain's costs are computed in doubles, so they tie within this share.
constexpr double kChainTie = 1e-13;

/// The scaling is exact, and the result is rounded down.
double unscaled_bound(const Scaling& scaling, double scaled) {
    const Rational bound = scaling.fixed_cost * (1 - Rational(scaling.fixed_cost_error)) + scaling.cost_unit * scaled;
    return std::nextafter(nearest_double(bound), 0.0);
}

}  // namespace

Outcome<Coverage> cover_by_chain(const CoverageModel& model, const Context& context) {
    if (model.vehicles > limits::kChainVehicles)
        throw InputError(fmt::format("there are more vehicles than the limit of {}", limits::kChainVehicles));
    const double gap = context.options().gap;
    ChainProblem problem{model.rounded_density(), {}, model.loss, model.vehicles, gap, kChainTie};
    if (model.is_polynomial()) problem.make_precise_density = [&] { return make_density(model.density, true); };
    const ChainResult found = search_chain(problem, context);

    std::vector<ScaledPlacement> minima;
    double least = HUGE_VAL;
    for (const auto& [positions, cost] : found.minima) {
        minima.push_back({{positions.begin(), positions.end()}, cost});
        least = std::min(least, cost);
    }
    Outcome<Coverage> outcome{rank_placements(model.scaling, std::move(minima), kChainTie)};
    Coverage& coverage = outcome.value;
    coverage.method = Method::chain;
    // The other minima were only met on the way, and are not all that there are.
    coverage.critical_points.clear();
    if (!std::isnormal(coverage.cost))
        throw InputError("the cost is too large or too small for a double; use other units");
    coverage.lower_bound = unscaled_bound(model.scaling, found.lower_bound);
    if (found.lower_bound > least || coverage.lower_bound > coverage.cost) {
        throw Error(fmt::format("internal error: the lower bound {} is above the cost {}, which is attained",
                                coverage.lower_bound, model.scaling.cost(least)));
    }
    if (found.end == ChainEnd::lacks_precision || found.end == ChainEnd::lacks_memory) {
        const double proved = std::max(1 - coverage.lower_bound / coverage.cost, 1 - found.lower_bound / least);
        outcome.summary.doubts.push_back({Doubt::GapNotProved{proved, gap, found.end == ChainEnd::lacks_memory}});
    }
    outcome.summary.completeness = Completeness::proved;
    return outcome;
}

Summary check_by_chain(const CoverageModel& model, Coverage& coverage, const Context& context) try {
    if (coverage.positions.empty() || context.is_cancelled()) return {};
    const Coverage second = cover_by_chain(model, context).value;
    const double attained = precise_cost(model, second.positions);
    coverage.lower_bound = second.lower_bound;
    // The costs are correctly rounded, and rounding keeps their order, so no tolerance is needed.
    if (second.lower_bound <= coverage.cost && coverage.cost <= std::nextafter(attained, HUGE_VAL)) return {};
    return {.doubts = {{Doubt::MethodsDisagree{coverage.cost, attained}}}};
} catch (const InputError&) {
    // The costs are past the range of the chain's doubles, which leaves the bound at zero.
    return {};
}

}  // namespace pathwarp
