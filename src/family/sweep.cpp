#include "family/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solve/solve_system.hpp"

namespace pathwarp {
namespace {

/// The tracked roots are proved distinct, so an instance that has as many as the generic one is complete.
Outcome<Instance> from_tracked_roots(std::vector<Endpoint> ends, const ParameterFamily& family) {
    Outcome<Instance> outcome;
    Instance& instance = outcome.value;
    instance.complete = family.is_trackable() && ends.size() == family.roots().size();
    std::vector<Root> roots;
    roots.reserve(ends.size());
    for (Endpoint& end : ends) roots.push_back(certified_root(std::move(end)));
    instance.solutions = outcome.summary.merge(unscale(std::move(roots), family.exponents()));
    std::stable_sort(instance.solutions.begin(), instance.solutions.end(), is_listed_before);
    return outcome;
}

Outcome<Instance> solve_afresh(const ParameterFamily& family, const ExactPoint& values, const JobContext& context) {
    auto [solutions, summary] = solve_system(family.at(values), context);
    Instance instance{.solutions = std::move(solutions),
                      .retried = true,
                      .has_non_isolated = summary.paths.non_isolated > 0 || summary.dimension > 0,
                      .complete = !context.is_cancelled()};
    return {std::move(instance), std::move(summary)};
}

}  // namespace

Outcome<std::vector<Instance>> sweep(const ParameterFamily& family, std::span<const ExactPoint> instances,
                                     const JobContext& context) {
    Outcome<std::vector<Instance>> all;
    for (std::size_t first = 0; first < instances.size(); first += family.block_size()) {
        const auto block = instances.subspan(first, std::min(family.block_size(), instances.size() - first));
        const JobContext stage = context.stage(fmt::format("instances from {}", first + 1));
        for (std::vector<Endpoint>& ends : all.summary.merge(family.track(block, stage))) {
            const std::size_t index = all.value.size();
            Outcome<Instance> next = from_tracked_roots(std::move(ends), family);
            if (!next.value.complete && !context.is_cancelled())
                next = solve_afresh(family, instances[index], context.stage(fmt::format("instance {}", index + 1)));
            next.value.complete = next.value.complete && next.summary.doubts.empty();
            next.summary.limit_doubts_to(Doubt::Scope::instance, index);
            Instance& instance = all.value.emplace_back(all.summary.merge(std::move(next)));
            instance.missing = family.root_count();
            for (const Solution& solution : instance.solutions)
                instance.missing = std::max(0, instance.missing - solution.multiplicity);
        }
    }
    return all;
}

std::vector<double> typical_magnitudes(std::span<const ExactPoint> instances) {
    std::vector<double> typical(instances.empty() ? 0 : instances.front().size(), 1);
    for (std::size_t k = 0; k < typical.size(); ++k) {
        std::vector<double> magnitudes;
        for (const ExactPoint& instance : instances) {
            const double magnitude = std::abs(nearest_complex(instance[k]));
            if (std::isnormal(magnitude)) magnitudes.push_back(magnitude);
        }
        const auto middle = magnitudes.begin() + std::ssize(magnitudes) / 2;
        std::nth_element(magnitudes.begin(), middle, magnitudes.end());
        if (!magnitudes.empty()) typical[k] = *middle;
    }
    return typical;
}

}  // namespace pathwarp
