#include "endgame/divergence.hpp"

#include <tbb/parallel_for_each.h>

#include <map>

#include "endgame/precision.hpp"
#include "endgame/tuning.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace pathwarp {
namespace {

constexpr int kWideBits = kPrecisionBits<dd_real>;

/// Paths that go on from one milestone with the same settings.
struct Cohort {
    void add(const DivergenceTask& task, unsigned path, std::size_t place) {
        const auto append_row = [](Point& target, const Point& source, long row, long length) {
            target.insert(target.end(), source.begin() + row * length, source.begin() + (row + 1) * length);
        };
        const Layout& layout = task.program.layout;
        append_row(chunk.points, task.chunk.points, path, layout.size);
        append_row(chunk.parameters, task.chunk.parameters, task.chunk.instances[path], layout.parameter_count);
        append_row(chunk.parameter_tails, task.parameter_tails, task.chunk.instances[path], layout.parameter_count);
        chunk.instances.push_back(chunk.count());
        chunk.targets.push_back(0);
        places.push_back(place);
    }

    WideChunk chunk;
    TrackSettings settings;
    std::vector<std::size_t> places;
};

}  // namespace

bool has_diverged(const PathChunk& chunk, std::size_t path, const Caution& caution, int precision_bits) {
    const PathReport& report = chunk.reports[path];
    if (report.end == PathEnd::arrived) return false;
    const std::size_t size = chunk.points.size() / chunk.count();
    double extent = 0;
    for (const std::complex<double> x : std::span(chunk.points).subspan(path * size, size))
        extent = std::max(extent, std::norm(x));
    return caution.believes_divergence(report.end, report.depth, std::sqrt(extent), precision_bits);
}

std::vector<std::optional<PathEnd>> confirm_divergence(const DivergenceTask& task, std::span<const unsigned> paths) {
    std::vector<std::optional<PathEnd>> ends(paths.size());
    if (!task.caution.believes_divergence(PathEnd::diverged, 0, HUGE_VAL, kWideBits)) return ends;
    std::map<std::pair<double, double>, Cohort> cohorts;
    for (std::size_t k = 0; k < paths.size(); ++k) {
        const PathReport& report = task.chunk.reports[paths[k]];
        if (report.depth == 0 || report.end == PathEnd::arrived || report.end == PathEnd::unsettled) continue;
        const TrackSettings settings = task.caution.settings_after(report.end, report.depth, kWideBits);
        Cohort& cohort = cohorts[{report.depth, settings.horizon}];
        cohort.chunk.depth = report.depth;
        cohort.settings = settings;
        // A path that does not grow needs the endgame, but one loop of that costs more than all these lanes. So a path
        // may begin to grow a milestone late, and one that has stalled as late as its growth is judged.
        const double grace = settings.horizon > 0 ? 1 : EvidenceTuning::kMilestonesAfterStall;
        cohort.settings.greatest_depth = report.depth + grace * kMilestoneSpacing;
        cohort.add(task, paths[k], k);
    }
    if (cohorts.empty()) return ends;
    const WideEngine engine(task.program, task.instruction_set, task.cancel);
    tbb::parallel_for_each(cohorts, [&](auto& entry) {
        auto& [chunk, settings, places] = entry.second;
        engine.track(chunk, settings);
        for (std::size_t k = 0; k < places.size(); ++k) {
            if (has_diverged(chunk, k, task.caution, kWideBits)) ends[places[k]] = chunk.reports[k].end;
        }
    });
    return ends;
}

}  // namespace pathwarp
