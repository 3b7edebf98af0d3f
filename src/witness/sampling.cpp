#include "witness/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

struct SamplingTuning {
    /// A stage has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = 1U << 16U;
    /// Sampling gives up after this many stages in a row that bring no point.
    static constexpr int kFruitlessStages = 3;
};

}  // namespace

Outcome<std::vector<Point>> sample_points(const WitnessSet& set, std::size_t count, const JobContext& context) {
    Outcome<std::vector<Point>> samples;
    std::vector<Point>& points = samples.value;
    SliceMover mover;
    Random random = context.stage("samples").random();
    for (int number = 1, fruitless = 0; points.size() < count && fruitless < SamplingTuning::kFruitlessStages;
         ++number) {
        const std::size_t known = points.size();
        SliceMoves moves(*set.homotopy);
        while (moves.path_count < std::min(count - known, SamplingTuning::kPaths)) {
            // The offsets have a complex normal distribution.
            Point offsets(set.slice.dimension());
            for (std::complex<double>& offset : offsets) offset = std::sqrt(-std::log1p(-random.uniform()));
            for (std::complex<double>& offset : offsets) offset *= random.unit();
            moves.add_move(slice_parameters({set.slice.offsets}, {exact_point(offsets)}));
            moves.add_path(set.points[static_cast<std::size_t>(random.uniform() * std::ssize(set.points))]);
        }
        // A path that jumps collides with none, so the steps are short.
        PathOptions options = set.path_options(fruitless == 0 ? Effort::double_doubles : Effort::full);
        options.caution.tightenings = 1;
        const JobContext stage = context.stage(fmt::format("samples {}", number));
        for (Endpoint& end : samples.summary.merge(mover.track(moves, options, stage))) {
            if (end.kind == EndKind::regular) points.push_back(std::move(end.point));
        }
        fruitless = points.size() > known ? 0 : fruitless + 1;
    }
    if (points.size() == count) samples.summary.doubts.clear();
    if (points.size() < count && samples.summary.doubts.empty() && !context.is_cancelled())
        samples.summary.doubts.push_back({Doubt::FailedPaths{PathEnd::unsettled, count - points.size()}});
    return samples;
}

}  // namespace pathwarp
