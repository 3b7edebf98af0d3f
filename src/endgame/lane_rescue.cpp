#include "endgame/lane_rescue.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include <map>
#include <numeric>

#include "endgame/divergence.hpp"
#include "endgame/wide_loop.hpp"

namespace pathwarp {
namespace {

constexpr int kLaneBits = kPrecisionBits<dd_real>;

struct LanePath {
    const RescueTask* task;
    Sample<dd_real> parameters;
    /// The point lies at this depth, which is 0 or a milestone.
    Sample<dd_real> point;
    double depth = 0;
    bool is_growing = false;
    bool may_arrive = true;
    /// Doubles follow the path of the rounded system, which may be another.
    bool has_point_from_doubles = false;
    bool may_circle = true;
    bool is_open = true;
    std::optional<Rescue> result = {};

    void close(std::optional<Rescue> rescue = {}) {
        is_open = false;
        result = std::move(rescue);
    }
};

using LanePaths = std::vector<LanePath*>;

Sample<dd_real> widened(const ExactPoint& point) {
    Sample<dd_real> sample;
    for (const Gaussian& x : point) sample.push_back(from_gaussian<dd_real>(x));
    return sample;
}

void add_path(WideChunk& chunk, const Sample<dd_real>& point, const Sample<dd_real>& parameters) {
    const auto append = [](Point& heads, Point& tails, const Sample<dd_real>& numbers) {
        for (const Complex<dd_real>& x : numbers) {
            heads.emplace_back(x.re.x[0], x.im.x[0]);
            tails.emplace_back(x.re.x[1], x.im.x[1]);
        }
    };
    append(chunk.points, chunk.point_tails, point);
    append(chunk.parameters, chunk.parameter_tails, parameters);
    chunk.instances.push_back(chunk.count());
    chunk.targets.push_back(0);
}

WideChunk chunk_of(const LanePaths& paths) {
    WideChunk chunk;
    chunk.depth = paths.front()->depth;
    for (const LanePath* path : paths) add_path(chunk, path->point, path->parameters);
    return chunk;
}

/// Stops a path at its first milestone from this depth on where it does not grow, or grows steadily.
TrackSettings until_depth(TrackSettings settings, double depth) {
    settings.horizon = 0;
    settings.greatest_depth = settings.divergence_depth = depth;
    return settings;
}

class LaneRescue {
public:
    LaneRescue(std::span<const RescueTask> tasks, InstructionSet instruction_set)
        : model_(tasks.front()),
          instruction_set_(instruction_set),
          size_(model_.start.size()),
          bits_(model_.caution.singular_bits()),
          settings_(model_.caution.settings(kLaneBits)),
          engine_(model_.program, instruction_set, model_.cancel) {
        for (const RescueTask& task : tasks) paths_.push_back({&task, widened(task.parameters), widened(task.start)});
        if (model_.complex_time_program && (model_.seeks_singular_ends || model_.must_confirm_poles))
            circling_engine_.emplace(model_.complex_time_program(), instruction_set, model_.cancel);
    }

    std::vector<std::optional<Rescue>> run() {
        approach_in_doubles();
        while (!is_set(model_.cancel) && std::ranges::any_of(paths_, &LanePath::is_open)) {
            for_each_cohort([&](const LanePaths& cohort) {
                if (stops_for_loops(*cohort.front()) && cohort.front()->depth >= first_loop_depth()) circle(cohort);
            });
            for_each_cohort([&](const LanePaths& cohort) { descend(cohort); });
        }
        std::vector<std::optional<Rescue>> results;
        for (LanePath& path : paths_) results.push_back(std::move(path.result));
        return results;
    }

private:
    /// The first alias in a loop's negative terms is of the order s^7, and has to be negligible.
    double first_loop_depth() const {
        const double depth = (bits_ + CauchyTuning::kSpareBits) * std::numbers::ln2 / (kSamplesPerTurn - 1);
        return std::max(kFirstMilestone + kMilestoneSpacing, depth);
    }

    bool stops_for_loops(const LanePath& path) const {
        return circling_engine_ && path.may_circle &&
               (path.is_growing ? model_.must_confirm_poles : model_.seeks_singular_ends);
    }

    /// The open paths of a cohort go on from one milestone in one way.
    template <class Work>
    void for_each_cohort(Work work) {
        std::map<std::tuple<double, bool, bool>, LanePaths> cohorts;
        for (LanePath& path : paths_) {
            if (path.is_open) cohorts[{path.depth, path.may_arrive, stops_for_loops(path)}].push_back(&path);
        }
        tbb::parallel_for_each(cohorts, [&](const auto& entry) { work(entry.second); });
    }

    /// A loop is best made early, while the Jacobian is still well conditioned, and doubles get there fastest.
    void approach_in_doubles() {
        LanePaths all;
        for (LanePath& path : paths_) all.push_back(&path);
        WideChunk chunk = chunk_of(all);
        TrackSettings settings = until_depth(model_.caution.settings(kDoubleBits), kFirstMilestone + kMilestoneSpacing);
        settings.may_arrive = false;
        make_cpu_engine(model_.program, instruction_set_, model_.cancel)->track(chunk, settings);
        for (std::size_t k = 0; k < all.size(); ++k) {
            if (chunk.reports[k].depth == 0) continue;
            move_on(*all[k], chunk, k);
            all[k]->has_point_from_doubles = true;
        }
    }

    void move_on(LanePath& path, const WideChunk& chunk, std::size_t k) const {
        path.point = wide_row(chunk.points, chunk.point_tails, k, size_);
        path.depth = chunk.reports[k].depth;
        path.is_growing = chunk.reports[k].end == PathEnd::diverged || chunk.reports[k].end == PathEnd::fading;
        path.has_point_from_doubles = false;
    }

    void descend(const LanePaths& cohort) const {
        WideChunk chunk = chunk_of(cohort);
        const bool is_one_leg = stops_for_loops(*cohort.front());
        TrackSettings settings = settings_;
        if (is_one_leg) settings = until_depth(settings, std::max(chunk.depth + kMilestoneSpacing, first_loop_depth()));
        // A path that stops growing may need a loop.
        if (!is_one_leg && circling_engine_ && model_.seeks_singular_ends && cohort.front()->is_growing)
            settings.greatest_depth = chunk.depth + kMilestoneSpacing;
        settings.may_arrive = cohort.front()->may_arrive;
        engine_.track(chunk, settings);
        if (is_set(model_.cancel)) return;
        tbb::parallel_for(std::size_t{0}, cohort.size(),
                          [&](std::size_t k) { judge(*cohort[k], chunk, k, is_one_leg); });
    }

    void judge(LanePath& path, const WideChunk& chunk, std::size_t k, bool is_one_leg) const {
        const PathReport& report = chunk.reports[k];
        if (report.end == PathEnd::arrived) {
            // Newton's method can seem to converge at a singular root.
            path.may_arrive = false;
            return accept_regular(path, exact_sample(wide_row(chunk.points, chunk.point_tails, k, size_)));
        }
        if (report.depth <= path.depth && path.has_point_from_doubles) {
            path = {path.task, std::move(path.parameters), widened(path.task->start)};
            return;
        }
        const bool has_paused = report.end == PathEnd::unsettled || (is_one_leg && report.end == PathEnd::diverged);
        if (has_paused && report.depth < settings_.greatest_depth) return move_on(path, chunk, k);
        if (!has_paused && !model_.must_confirm_poles && has_diverged(chunk, k, model_.caution, kLaneBits))
            return path.close(Rescue{.kind = EndKind::diverged, .reason = report.end});
        path.close();
    }

    static void accept_regular(LanePath& path, ExactPoint point) {
        if (path.task->is_regular_root(point))
            path.close(Rescue{.kind = EndKind::regular, .reason = PathEnd::arrived, .point = std::move(point)});
    }

    void circle(const LanePaths& cohort) const {
        const double depth = cohort.front()->depth;
        const TrackSettings settings = on_a_circle(settings_);
        std::vector<WideLoop> loops(cohort.size());
        std::vector<std::size_t> turning(cohort.size());
        std::iota(turning.begin(), turning.end(), 0);
        std::vector<std::size_t> closed;
        for (int turns = 0; turns < most_turns_at(depth) && !turning.empty() && !is_set(model_.cancel); ++turns) {
            WideChunk chunk;
            chunk.depth = depth;
            for (const std::size_t k : turning)
                add_path(chunk, turns == 0 ? cohort[k]->point : loops[k].last(), cohort[k]->parameters);
            const TurnSamples turn =
                circling_engine_->turn(chunk, settings, std::ldexp(CauchyTuning::kPolishShare, -bits_));
            std::size_t row = 0;
            for (const std::size_t k : std::exchange(turning, {})) {
                const WideLoop::State state = loops[k].add_turn(turn, row++, size_);
                if (state == WideLoop::State::open) turning.push_back(k);
                if (state == WideLoop::State::closed) closed.push_back(k);
                // Deeper loops would be conditioned still worse.
                if (state == WideLoop::State::lost) cohort[k]->may_circle = cohort[k]->has_point_from_doubles;
            }
        }
        tbb::parallel_for_each(closed, [&](std::size_t k) { judge(*cohort[k], loops[k]); });
    }

    void judge(LanePath& path, const WideLoop& loop) const {
        const RescueTask& task = *path.task;
        if (is_set(task.cancel)) return;
        if (path.is_growing) {
            if (loop.ends_at_infinity(task, path.depth, bits_))
                path.close(Rescue{.kind = EndKind::diverged, .reason = PathEnd::diverged});
            return;
        }
        std::optional<ExactPoint> end = loop.finite_end(task, path.depth, bits_);
        if (end && loop.winding() == 1) accept_regular(path, *end);
        if (!end || !path.is_open || !task.may_vanish_near(*end, bits_ - CauchyTuning::kVanishingSlackBits)) return;
        path.close(Rescue{EndKind::singular, PathEnd::unsettled, std::move(*end), path.depth, loop.winding()});
    }

    const RescueTask& model_;
    InstructionSet instruction_set_;
    std::size_t size_;
    int bits_;
    TrackSettings settings_;
    WideEngine engine_;
    std::optional<WideEngine> circling_engine_;
    std::vector<LanePath> paths_;
};

}  // namespace

std::vector<std::optional<Rescue>> rescue_in_lanes(std::span<const RescueTask> tasks, InstructionSet instruction_set) {
    if (tasks.empty()) return {};
    return LaneRescue(tasks, instruction_set).run();
}

}  // namespace pathwarp
