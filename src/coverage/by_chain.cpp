#include "coverage/by_chain.hpp"

#include <fmt/format.h>

#include <cmath>

#include "coverage/ranking.hpp"

namespace pathwarp {
namespace {

/// The chain's costs are computed in doubles, so they tie within this share.
constexpr double kChainTie = 1e-13;

Outcome<Coverage> run_chain(const CoverageModel& model, bool reports_progress, const Context& context) {
    const std::shared_ptr<const Density> density = model.rounded_density();
    const PieceSource pieces = model.piece_source();
    ChainProblem problem{
        *density, pieces, model.loss, 2, model.vehicles, model.scaled_fixed(), model.is_ring, context.options().gap,
        kChainTie};
    auto [low, high] = density->support();
    for (const FixedVehicle& vehicle : problem.fixed)
        std::tie(low, high) = std::pair(std::min(low, vehicle.position), std::max(high, vehicle.position));
    if (!model.is_ring) problem.extent = high - low;
    problem.reports_progress = reports_progress;
    const ChainResult found = search_chain(problem, context);

    std::vector<ScaledPlacement> minima;
    minima.reserve(found.minima.size());
    for (const auto& [positions, cost] : found.minima) minima.push_back({model.exact_positions(positions), cost});
    Outcome<Coverage> outcome{rank_placements(model.scaling, std::move(minima), kChainTie)};
    // The other minima were only met on the way, and are not all that there are.
    outcome.value.critical_points.clear();
    conclude_chain(model.scaling, found.minima.front().cost, found.lower_bound, found.end, problem.gap, outcome);
    return outcome;
}

}  // namespace

Outcome<Coverage> cover_by_chain(const CoverageModel& model, const Context& context) {
    return run_chain(model, /*reports_progress=*/true, context);
}

void conclude_chain(const Scaling& scaling, double cost, double lower_bound, ChainEnd end, double gap,
                    Outcome<Coverage>& outcome) {
    Coverage& coverage = outcome.value;
    coverage.method = Method::chain;
    if (!std::isnormal(coverage.cost) && (cost != 0 || scaling.fixed_cost != 0))
        throw InputError("the cost is too large or too small for a double; use other units");
    // The scaling is exact. Rounding down by two units also covers the irrational numbers that were rounded.
    const Rational bound =
        scaling.fixed_cost * (1 - Rational(scaling.fixed_cost_error)) + scaling.cost_unit * lower_bound;
    coverage.lower_bound = std::nextafter(std::nextafter(nearest_double(bound), 0.0), 0.0);
    if (lower_bound > cost || coverage.lower_bound > coverage.cost) {
        throw Error(fmt::format("internal error: the lower bound {} is above the cost {}, which is attained",
                                coverage.lower_bound, scaling.cost(cost)));
    }
    if (end == ChainEnd::lacks_precision || end == ChainEnd::lacks_memory) {
        const double proved = std::max(1 - coverage.lower_bound / coverage.cost, 1 - lower_bound / cost);
        outcome.summary.doubts.push_back({Doubt::GapNotProved{proved, gap, end == ChainEnd::lacks_memory}});
    }
    outcome.summary.completeness = Completeness::proved;
}

Summary check_by_chain(const CoverageModel& model, Coverage& coverage, const Context& context) try {
    if (coverage.positions.empty() || context.is_cancelled()) return {};
    const Coverage second = run_chain(model, /*reports_progress=*/false, context).value;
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
