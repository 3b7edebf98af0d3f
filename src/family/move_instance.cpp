#include "family/move_instance.hpp"

#include <cmath>

#include "family/monodromy.hpp"
#include "family/retries.hpp"

namespace pathwarp {

Outcome<std::optional<GenericInstance>> move_generic_instance(const ScaledFamily& origin, GenericInstance generic,
                                                              LineTracker& tracker, const ExactPoint& values,
                                                              const JobContext& context) {
    for (Point& root : generic.roots) {
        for (std::size_t j = 0; j < root.size(); ++j)
            root[j] *= std::exp2(origin.exponents()[j] - tracker.family().exponents()[j]);
    }
    auto [tracked, summary] = track_instances(tracker, generic, std::span(&values, 1), context);
    const JobContext stage = context.stage("monodromy");
    Monodromy monodromy(tracker, values, stage);
    monodromy.add_roots(std::move(tracked.front().roots));
    monodromy.search(generic.roots.size());
    summary += monodromy.summary();
    summary.doubts.clear();
    summary.paths.failed = 0;
    if (monodromy.root_count() < generic.roots.size()) return {std::nullopt, std::move(summary)};
    generic.root_count += static_cast<int>(monodromy.root_count() - generic.roots.size());
    generic.values = monodromy.values();
    generic.roots = monodromy.roots();
    return {std::move(generic), std::move(summary)};
}

}  // namespace pathwarp
