#include "witness/queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "witness/moving_slice.hpp"

namespace pathwarp {
namespace {

struct QueryTuning {
    /// A stage has about this many paths. More keep a device busy for longer, and take more memory.
    static constexpr std::size_t kPaths = 1U << 16U;
    /// Sampling gives up after this many stages in a row that bring no point.
    static constexpr int kFruitlessStages = 3;
    /// The slice for a point misses it by this share of the tolerance, so that every end is regular, even where the
    /// point is singular on the component. A smaller share takes more precision there.
    static constexpr double kMiss = 1.0 / 1024;
};

/// Gives the largest |first_i - second_i| over the coordinates of the first.
double largest_gap(const Point& first, const Point& second) {
    double gap = 0;
    for (std::size_t i = 0; i < first.size(); ++i) gap = std::max(gap, std::abs(first[i] - second[i]));
    return gap;
}

double size_of(const Point& point) { return 1 + largest_gap(point, Point(point.size())); }

}  // namespace

Outcome<std::vector<Point>> sample_points(const WitnessSet& set, std::size_t count, const JobContext& context) {
    Outcome<std::vector<Point>> samples;
    std::vector<Point>& points = samples.value;
    SliceMover mover;
    Random random = context.stage("samples").random();
    for (int number = 1, fruitless = 0; points.size() < count && fruitless < QueryTuning::kFruitlessStages; ++number) {
        const std::size_t known = points.size();
        SliceMoves moves(*set.homotopy);
        while (moves.path_count < std::min(count - known, QueryTuning::kPaths)) {
            // The offsets have a complex normal distribution.
            Point offsets(set.slice.dimension());
            for (std::complex<double>& offset : offsets) offset = std::sqrt(-std::log1p(-random.uniform()));
            for (std::complex<double>& offset : offsets) offset *= random.unit();
            moves.add_move({set.slice.offsets}, {exact_point(offsets)});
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

Outcome<std::vector<bool>> test_points(const WitnessSet& set, const std::vector<Point>& points, double tolerance,
                                       const JobContext& context) {
    Outcome<std::vector<bool>> found{std::vector<bool>(points.size())};
    SliceMover mover;
    Random random = context.stage("membership").random();
    for (std::size_t first = 0, last = 0; first < points.size() && !context.is_cancelled(); first = last) {
        SliceMoves moves(*set.homotopy);
        for (; last < points.size() && moves.path_count < QueryTuning::kPaths; ++last) {
            const double size = size_of(points[last]);
            ExactPoint offsets = exact_point(set.slice.offsets_through(points[last]));
            for (Gaussian& offset : offsets) offset += Gaussian(QueryTuning::kMiss * tolerance * size * random.unit());
            // With this gamma, the offsets of a far point grow evenly in the depth.
            moves.add_move({set.slice.offsets}, {offsets}, Rational(size));
            for (const Endpoint& start : set.points) moves.add_path(start);
        }
        const JobContext stage = context.stage(fmt::format("membership {}", first));
        auto [ends, summary] = mover.track(moves, set.path_options(Effort::full), stage);
        std::vector<std::size_t> settled(last - first);
        for (const Endpoint& end : ends) {
            if (end.kind != EndKind::regular && end.kind != EndKind::singular) continue;
            ++settled[end.target];
            const Point& point = points[first + end.target];
            if (largest_gap(point, end.point) <= tolerance * size_of(point)) found.value[first + end.target] = true;
        }
        summary.doubts.clear();
        for (std::size_t k = first; k < last && !context.is_cancelled(); ++k) {
            if (!found.value[k] && (settled[k - first] < set.points.size() || !set.is_confirmed))
                summary.doubts.push_back({Doubt::UnknownMembership{}, Doubt::Scope::point, k});
        }
        found.summary += summary;
    }
    return found;
}

}  // namespace pathwarp
