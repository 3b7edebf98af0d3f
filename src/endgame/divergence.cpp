#include "endgame/divergence.hpp"

#include <tbb/parallel_for_each.h>

#include <map>

#include "endgame/precision.hpp"
#include "endgame/tuning.hpp"
#include "kernels/cpu/wide_engine.hpp"

namespace pathwarp {
namespace {

constexpr int kWideBits = kPrecisionBits<dd_real>;

double extent_of(const PathChunk& chunk, std::size_t path) {
    const std::size_t size = chunk.points.size() / chunk.count();
    double largest = 0;
    for (const std::complex<double> x : std::span(chunk.points).subspan(path * size, size))
        largest = std::max(largest, std::norm(x));
    return std::sqrt(largest);
}

Complex<dd_real> joined(std::complex<double> head, std::complex<double> tail = 0) {
    return {{head.real(), tail.real()}, {head.imag(), tail.imag()}};
}

/// Paths that go on from one milestone with the same settings.
struct Cohort {
    void add(const DivergenceTask& task, unsigned path, std::size_t place) {
        const std::size_t size = task.program.layout.size;
        const std::size_t count = task.program.layout.parameter_count;
        const std::size_t row = task.chunk.instances[path];
        for (std::size_t i = path * size; i < (path + 1) * size; ++i)
            chunk.points.push_back(joined(task.chunk.points[i]));
        for (std::size_t k = row * count; k < (row + 1) * count; ++k)
            chunk.parameters.push_back(joined(task.chunk.parameters[k], task.parameter_tails[k]));
        chunk.legs.push_back({task.chunk.reports[path].depth});
        places.push_back(place);
    }

    WideChunk<dd_real> chunk;
    TrackSettings settings;
    std::vector<std::size_t> places;
};

}  // namespace

bool seems_to_diverge(const PathChunk& chunk, std::size_t path, const Caution& caution) {
    const PathReport& report = chunk.reports[path];
    return report.end != PathEnd::arrived &&
           caution.believes_divergence(report.end, report.depth, extent_of(chunk, path), kDoubleBits);
}

bool has_diverged(const PathChunk& chunk, std::size_t path, const Caution& caution) {
    return seems_to_diverge(chunk, path, caution) &&
           (caution.trusts_growth() || caution.is_past_any_root(extent_of(chunk, path)));
}

std::vector<std::optional<PathEnd>> confirm_divergence(const DivergenceTask& task, std::span<const unsigned> paths) {
    std::vector<std::optional<PathEnd>> ends(paths.size());
    if (!task.caution.believes_divergence(PathEnd::diverged, 0, HUGE_VAL, kWideBits)) return ends;
    std::map<std::pair<double, double>, Cohort> cohorts;
    for (std::size_t k = 0; k < paths.size(); ++k) {
        const PathReport& report = task.chunk.reports[paths[k]];
        if (report.depth == 0 || report.end == PathEnd::arrived) continue;
        // A path that has stayed small up to the greatest depth is no candidate.
        if (report.end == PathEnd::unsettled && extent_of(task.chunk, paths[k]) < EvidenceTuning::kSmallExtent)
            continue;
        const TrackSettings settings = task.caution.settings_after(report.end, report.depth, kWideBits);
        Cohort& cohort = cohorts[{report.depth, settings.horizon}];
        cohort.settings = settings;
        // A path that does not grow needs the endgame, but one loop of that costs more than all these lanes. So a path
        // may begin to grow a milestone late, and one that has stalled as late as its growth is judged.
        const double grace = settings.horizon > 0 ? 1 : EvidenceTuning::kMilestonesAfterStall;
        cohort.settings.greatest_depth = report.depth + grace * kMilestoneSpacing;
        cohort.add(task, paths[k], k);
    }
    if (cohorts.empty()) return ends;
    const WideEngine<dd_real> engine(task.program, task.instruction_set, task.cancel);
    tbb::parallel_for_each(cohorts, [&](auto& entry) {
        auto& [chunk, settings, places] = entry.second;
        engine.descend(chunk, settings);
        for (std::size_t k = 0; k < places.size(); ++k) {
            const WideLeg& leg = chunk.legs[k];
            double extent = 0;
            for (const Complex<dd_real>& x : chunk.point(k))
                extent = std::max(extent, std::hypot(x.re.x[0], x.im.x[0]));
            if (task.caution.believes_divergence(leg.end, leg.depth, extent, kWideBits)) ends[places[k]] = leg.end;
        }
    });
    return ends;
}

}  // namespace pathwarp
