#include "witness/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

struct SamplingTuning {
    /// A stage has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = 1U << 16U;
    /// It has at least this many, so that the share of them that arrives says something.
    static constexpr std::size_t kFewestPaths = 16;
    /// A stage in which less than this share arrives is a setback. A smaller share spares more precision, and leaves
    /// more of the component without samples.
    static constexpr double kLeastYield = 0.5;
    /// Sampling gives up when a stage brings no point after so many setbacks.
    static constexpr int kMostSetbacks = 4;
};

/// The offsets have a complex normal distribution.
SlicePosition random_position(int dimension, Random& random) {
    Point offsets(dimension);
    for (std::complex<double>& offset : offsets) offset = std::sqrt(-std::log1p(-random.uniform()));
    for (std::complex<double>& offset : offsets) offset *= random.unit();
    return {exact_point(offsets)};
}

/// Gives the ends whose paths also lead back. One that has jumped to another component would have to jump again.
Outcome<std::vector<Point>> go_out_and_back(const WitnessSet& set, std::size_t paths, SliceMover& mover, Effort effort,
                                            const JobContext& context) {
    Random random = context.random();
    const SlicePosition home{set.slice.offsets};
    std::vector<std::pair<SlicePosition, const Endpoint*>> trips;
    SliceMoves out(*set.homotopy);
    while (trips.size() < paths) {
        const Endpoint& origin = set.points[static_cast<std::size_t>(random.uniform() * std::ssize(set.points))];
        out.add_move(
            slice_parameters(home, trips.emplace_back(random_position(set.slice.dimension(), random), &origin).first));
        out.add_path(origin);
    }
    Outcome<std::vector<Point>> found;
    std::vector<Endpoint> ends = found.summary.merge(mover.track(out, set.path_options(effort), context.stage("out")));
    std::erase_if(ends, [](const Endpoint& end) { return end.kind != EndKind::regular; });

    SliceMoves back(*set.homotopy);
    for (const Endpoint& end : ends) {
        back.add_move(slice_parameters(trips[end.path].first, home));
        back.add_path(end);
    }
    for (const Endpoint& last :
         found.summary.merge(mover.track(back, set.path_options(effort), context.stage("back")))) {
        Endpoint& end = ends[last.path];
        if (last.kind == EndKind::regular && may_coincide(last, *trips[end.path].second))
            found.value.push_back(std::move(end.point));
    }
    return found;
}

}  // namespace

Outcome<std::vector<Point>> sample_points(const WitnessSet& set, std::size_t count, const JobContext& context) {
    Outcome<std::vector<Point>> samples;
    std::vector<Point>& points = samples.value;
    SliceMover mover;
    std::size_t most_paths = SamplingTuning::kPaths;
    for (int number = 1, setbacks = 0; points.size() < count && !context.is_cancelled(); ++number) {
        const std::size_t paths = std::clamp(count - points.size(), SamplingTuning::kFewestPaths, most_paths);
        const JobContext stage = context.stage(fmt::format("samples {}", number));
        std::vector<Point> found =
            samples.summary.merge(go_out_and_back(set, paths, mover, effort_after(setbacks), stage));
        if (found.empty() && setbacks >= SamplingTuning::kMostSetbacks) break;
        const bool is_setback =
            static_cast<double>(found.size()) < SamplingTuning::kLeastYield * static_cast<double>(paths);
        setbacks += is_setback ? 1 : 0;
        // More effort is tried on few paths first, since it may be in vain.
        most_paths = is_setback ? SamplingTuning::kFewestPaths : SamplingTuning::kPaths;
        std::ranges::move(std::span(found).first(std::min(found.size(), count - points.size())),
                          std::back_inserter(points));
    }
    if (points.size() < count && !context.is_cancelled())
        samples.summary.doubts.push_back({Doubt::FailedPaths{PathEnd::unsettled, count - points.size()}});
    return samples;
}

}  // namespace pathwarp
