#include "family/sift_instances.hpp"

#include <algorithm>
#include <mutex>

#include "jobs/shifts.hpp"
#include "track/sift.hpp"

namespace pathwarp {
namespace {

PathStarts lines_to(const std::vector<dd_real>& values, const GenericInstance& generic) {
    const Point from = nearest_point(generic.values);
    PathStarts starts{.roots = static_cast<unsigned>(generic.roots.size())};
    for (const Point& root : generic.roots) starts.table.insert(starts.table.end(), root.begin(), root.end());
    starts.parameters.reserve(2 * values.size());
    starts.parameter_tails.reserve(2 * values.size());
    Point heads(from.size());
    Point tails(from.size());
    for (std::size_t first = 0; first < values.size(); first += from.size()) {
        for (std::size_t k = 0; k < from.size(); ++k) {
            heads[k] = values[first + k].x[0];
            tails[k] = values[first + k].x[1];
        }
        add_line(starts, from, heads, tails, true);
    }
    return starts;
}

}  // namespace

Summary sift_instances(const ParameterFamily& family, LineTracker& tracker, std::size_t instances,
                       const std::function<std::unique_ptr<InstanceChunk>()>& make_chunk, const JobContext& context) {
    const std::size_t roots = family.roots().size();
    const std::uint64_t paths = instances * roots;
    const bool tries_floats = context.platform().tries_floats && paths >= FloatChoiceTuning::kFewestPaths;
    const Engines engines =
        tracker.engines().for_stage(paths, context, tries_floats ? family.float_yield(context.cancel_flag()) : 0);
    const TrackSettings settings = tracker.seeking_regular_roots().caution.settings(kDoubleBits);

    std::mutex mutex;
    std::size_t next = 0;
    std::size_t done = 0;
    Summary summary;
    summary.has_used_device = work_in_shifts(engines, paths, family.compiled(), context, [&](Shift& shift) {
        const std::unique_ptr<InstanceChunk> chunk = make_chunk();
        std::unique_lock lock(mutex);
        while (next < instances && !context.is_cancelled()) {
            const std::size_t count = std::min(instances - next, shift.chunk_size() / roots + 1);
            const std::size_t first = std::exchange(next, next + count);
            lock.unlock();
            const PathStarts starts = lines_to(chunk->choose(first, count), family.generic());
            const SiftingTask task{.count = static_cast<unsigned>(starts.is_real.size() * roots),
                                   .starts = starts,
                                   .settings = settings,
                                   .in_floats_first = engines.first_pass == TrackingPass::floats_first,
                                   .ascending_units = family.scaled().units(),
                                   .has_whole_targets = true};
            const SiftedPaths sifted = shift.run([&](Engine& engine) { return sift(task, engine, family.compiled()); });
            if (context.is_cancelled()) return;
            const std::size_t settled = chunk->take(sifted);
            lock.lock();
            summary.paths.tracked += settled * roots;
            summary.statistics += statistics_of(sifted, family.compiled());
            context.report_progress({(done += count) * roots, paths});
        }
    });
    return summary;
}

}  // namespace pathwarp
