#include "family/move_instance.hpp"

#include <algorithm>
#include <cmath>

#include "family/last_resort.hpp"
#include "family/monodromy.hpp"
#include "family/retries.hpp"

namespace pathwarp {

namespace {

struct MoveTuning {
    /// So many of the lost paths are followed to their ends, which fills one core's lanes.
    static constexpr std::size_t kSampleOfLostPaths = 8;
    /// One path in so many may need more bits on its way to a harmless root.
    static constexpr std::size_t kPathsPerAccident = 50;
};

}  // namespace

Outcome<MovedRoots> move_roots(const ScaledFamily& origin, GenericInstance generic, LineTracker& tracker,
                               const ExactPoint& values, const JobContext& context) {
    generic.exact_roots.clear();
    for (Point& root : generic.roots) {
        for (std::size_t j = 0; j < root.size(); ++j)
            root[j] *= std::exp2(origin.exponents()[j] - tracker.family().exponents()[j]);
    }
    auto [tracked, summary] = track_instances(tracker, generic, std::span(&values, 1), context.stage("move"));
    const auto& [roots, lost] = tracked.front();
    const std::size_t rescued = std::ranges::count_if(roots, &Endpoint::rescued);
    const std::size_t missing = generic.roots.size() - std::min(generic.roots.size(), roots.size());
    MovedRoots moved{roots, rescued > missing + roots.size() / MoveTuning::kPathsPerAccident};
    if (missing == 0 || moved.needs_more_bits) return {std::move(moved), std::move(summary)};
    TrackedInstance sample{roots, {}};
    const std::size_t count = std::min(MoveTuning::kSampleOfLostPaths, lost.size());
    for (std::size_t k = 0; k < count; ++k) sample.lost_paths.push_back(lost[k * lost.size() / count]);
    Outcome<FollowedPaths> followed = follow_lost_paths(tracker, generic, values, std::move(sample), 0, context);
    summary.statistics += followed.summary.statistics;
    moved.needs_more_bits = 2 * (followed.value.roots.size() - roots.size()) > count;
    return {std::move(moved), std::move(summary)};
}

Outcome<GenericInstance> with_moved_roots(GenericInstance model, std::vector<Endpoint> roots, LineTracker& tracker,
                                          const ExactPoint& values, const JobContext& context) {
    const JobContext stage = context.stage("loops after the move");
    Monodromy monodromy(tracker, values, stage);
    monodromy.add_surveyed_roots(std::move(roots));
    monodromy.search(model.roots.size());
    model.root_count += static_cast<int>(monodromy.root_count()) - static_cast<int>(model.roots.size());
    model.values = monodromy.values();
    model.set_roots(monodromy.ends());
    Summary summary = monodromy.summary();
    summary.doubts.clear();
    summary.paths.failed = 0;
    return {std::move(model), std::move(summary)};
}

}  // namespace pathwarp
