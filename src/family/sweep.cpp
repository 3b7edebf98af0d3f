#include "family/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "solve/solve_system.hpp"

namespace pathwarp {
namespace {

Instance from_regular_roots(std::vector<Endpoint> ends, const ParameterFamily& family, Run& run) {
    Instance instance;
    for (Endpoint& end : ends) {
        const bool is_real = end.proof.reality == Reality::real;
        Root root{.end = std::move(end), .is_real = is_real, .is_certified = true};
        instance.solutions.emplace_back(describe_root(root)).point =
            unscale(std::move(root.end.point), family.exponents(), run);
    }
    std::stable_sort(instance.solutions.begin(), instance.solutions.end(), is_listed_before);
    return instance;
}

Instance solve_afresh(const ParameterFamily& family, const ExactPoint& values, std::size_t index, Run& run) {
    const std::vector<std::string> doubts = std::exchange(run.report.doubts, {});
    const std::uint64_t non_isolated = run.report.paths.non_isolated;
    Instance instance{.solutions = solve_system(family.at(values), run).solutions, .retried = true};
    instance.has_non_isolated = run.report.paths.non_isolated > non_isolated;
    instance.complete = run.report.complete();
    for (const std::string& doubt : std::exchange(run.report.doubts, doubts)) {
        if (!run.is_cancelled()) run.doubt(fmt::format("in instance {}, {}", index + 1, doubt));
    }
    return instance;
}

}  // namespace

Sweep sweep(const ParameterFamily& family, std::span<const ExactPoint> instances, Run& run) {
    Sweep result;
    for (std::size_t first = 0; first < instances.size(); first += family.block_size()) {
        const auto block = instances.subspan(first, std::min(family.block_size(), instances.size() - first));
        for (std::vector<Endpoint>& ends : family.track(block, run)) {
            const std::size_t index = result.instances.size();
            const bool is_whole = family.is_trackable() && ends.size() == family.roots().size();
            Instance instance = is_whole || run.is_cancelled() ? from_regular_roots(std::move(ends), family, run)
                                                               : solve_afresh(family, instances[index], index, run);
            instance.complete = instance.complete && (is_whole || instance.retried);
            instance.missing = family.root_count();
            for (const Solution& solution : instance.solutions)
                instance.missing = std::max(0, instance.missing - solution.multiplicity);
            result.instances.push_back(std::move(instance));
        }
    }
    if (run.is_cancelled()) run.note_cancellation();
    result.report = run.report;
    return result;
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
