#include "witness/decompose.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solve/count_budget.hpp"
#include "solve/irrational_roots.hpp"
#include "solve/solve_system.hpp"
#include "witness/breakup.hpp"
#include "witness/regular_sets.hpp"

namespace pathwarp {
namespace {

/// A square system gets this many operations, or half a millisecond, for a count before any path.
constexpr double kGlanceBudget = 1e6;

/// A system with curves often has no isolated root. If it has too many equations, as the minors of a matrix are, it may
/// also have very many paths.
Outcome<std::vector<Solution>> find_isolated_roots(SlicedSystem& system, const JobContext& context) {
    if (system.most_dimension() >= 0) {
        const std::shared_ptr<ExactCount> count = system.make_count(0, context);
        if (count && count->roots(system.least_dimension() < 0 ? curve_count_budget() : kGlanceBudget) == 0)
            return {{}, {.completeness = Completeness::counted, .dimension = count->dimension(0)}};
    }
    return solve_system(system.given(), context);
}

Outcome<std::vector<WitnessSet>> find_components(SlicedSystem& system, WitnessPoints found, const JobContext& context) {
    const int dimension = found.dimension;
    Outcome<std::vector<WitnessSet>> components;
    int number = 0;
    for (WitnessSet& set : make_regular_sets(system, std::move(found), context)) {
        const JobContext stage = context.stage(fmt::format("breakup {} of dimension {}", ++number, dimension));
        for (WitnessSet& component : components.summary.merge(break_up(system, std::move(set), stage))) {
            components.summary.paths.non_isolated += component.points.size();
            components.value.push_back(std::move(component));
        }
    }
    components.summary.limit_doubts_to(Doubt::Scope::dimension, dimension);
    return components;
}

auto rank_of(const WitnessSet& component) {
    return std::tuple(component.slice.dimension(), component.points.size(), component.multiplicity);
}

/// The components must bear out what the count, or else the paths, have shown of the whole solution set.
void settle_dimension(const Decomposition& found, std::optional<int> counted, Summary& summary) {
    const int lowest = found.solutions.empty() ? -1 : 0;
    const int top = found.components.empty() ? lowest : found.components.front().slice.dimension();
    const bool is_contradicted = counted ? *counted != top : summary.paths.non_isolated > 0 && top <= 0;
    if (is_contradicted && summary.doubts.empty()) summary.doubts.push_back({Doubt::DimensionNotReached{}});
    summary.dimension = summary.doubts.empty() ? top : counted;
}

/// Spares the queries' paths the other components where it can. Random rows and deflation bring further ones.
void prepare_for_queries(SlicedSystem& system, std::vector<WitnessSet>& components, bool are_all,
                         const Context& context) {
    Random random = context.stage("own rows").random();
    for (WitnessSet& component : components) {
        if (context.is_cancelled()) return;
        if (components.size() > 1) drop_other_factors(system, component, random);
        component.is_alone = are_all && components.size() == 1 && component.multiplicity == 1 &&
                             component.slice.dimension() == system.least_dimension();
    }
}

}  // namespace

Outcome<Decomposition> decompose(const PolynomialSystem& system, const JobContext& context) {
    SlicedSystem sliced(system, context.stage("slices").Context::random());
    Decomposition found{
        {}, {}, {sliced.exponents().begin(), sliced.exponents().begin() + sliced.own_size()}, sliced.own_equations()};
    Summary summary;
    const int lowest = std::max(sliced.least_dimension(), 0);
    // The lowest dimension goes first, as its search often shows that there is no other.
    if (lowest == 0) found.solutions = summary.merge(find_isolated_roots(sliced, context));
    context.leave_version_1_order();
    std::vector<WitnessPoints> levels;
    if (lowest > 0) levels.push_back(summary.merge(find_lowest_witness_points(sliced, context)));
    auto [higher, higher_summary] = find_higher_witness_points(sliced, lowest, summary.dimension, context);
    std::ranges::move(higher, std::back_inserter(levels));
    summary += higher_summary;
    summary.dimension = higher_summary.dimension;

    for (WitnessPoints& level : levels) {
        std::vector<WitnessSet> components = summary.merge(find_components(sliced, std::move(level), context));
        std::ranges::move(components, std::back_inserter(found.components));
    }
    std::ranges::stable_sort(found.components, std::greater(), rank_of);
    allow_for_dropped(sliced.dropped_coefficients(), system.constants, summary, context);
    if (!context.is_cancelled()) settle_dimension(found, summary.dimension, summary);
    prepare_for_queries(sliced, found.components, summary.doubts.empty(), context);
    return {std::move(found), std::move(summary)};
}

}  // namespace pathwarp
