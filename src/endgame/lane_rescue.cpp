#include "endgame/lane_rescue.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include <numeric>

#include "endgame/wide_loop.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace pathwarp {
namespace {

template <class Real>
constexpr bool kIsQuad = std::is_same_v<Real, qd_real>;

template <class Real>
bool has_bits_for(int accurate_bits) {
    return accurate_bits + CauchyTuning::kSpareBits <= kPrecisionBits<Real>;
}

/// A point of a path, at the depth 0 or a milestone.
struct Place {
    Sample<qd_real> point;
    double depth = 0;
    bool is_growing = false;
};

struct LanePath {
    const RescueTask* task;
    Sample<qd_real> parameters;
    /// The path is at the last of these. It falls back on an earlier one if a higher precision cannot go on from there.
    std::vector<Place> places;
    bool descends_in_quads = false;
    bool loops_in_quads = false;
    bool may_arrive = true;
    bool may_loop = true;
    /// Whether the last place was reached in a lower precision, which may have followed the path of a rounded system.
    bool has_coarse_place = false;
    bool is_on_longer_leg = false;
    double last_loop_depth = 0;
    bool is_open = true;
    std::optional<Rescue> result = {};

    const Place& place() const { return places.back(); }
    void close(std::optional<Rescue> rescue = {}) {
        is_open = false;
        result = std::move(rescue);
    }
};

using LanePaths = std::vector<LanePath*>;

Sample<qd_real> quad_sample(const ExactPoint& point) {
    Sample<qd_real> sample;
    for (const Gaussian& x : point) sample.push_back(from_gaussian<qd_real>(x));
    return sample;
}

template <class To, class From>
Sample<To> converted(std::span<const Complex<From>> numbers) {
    Sample<To> sample;
    for (const Complex<From>& x : numbers) {
        if constexpr (kIsQuad<To>) {
            sample.push_back({To(x.re), To(x.im)});
        } else {
            sample.push_back({To(x.re.x[0], x.re.x[1]), To(x.im.x[0], x.im.x[1])});
        }
    }
    return sample;
}

template <class Real>
Sample<Real> narrowed(const Sample<qd_real>& numbers) {
    return converted<Real, qd_real>(numbers);
}

double extent_of(const Place& place) {
    double largest = 0;
    for (const Complex<qd_real>& x : place.point) largest = std::max(largest, std::hypot(x.re.x[0], x.im.x[0]));
    return largest;
}

void accept_regular(LanePath& path, ExactPoint point) {
    if (path.task->is_regular_root(point))
        path.close(Rescue{.kind = EndKind::regular, .reason = PathEnd::arrived, .point = std::move(point)});
}

class LaneRescue {
public:
    LaneRescue(std::span<const RescueTask> tasks, const LaneRescueOptions& options)
        : model_(tasks.front()), options_(options), bits_(model_.caution.singular_bits()) {
        const bool may_loop = model_.complex_time_program && (can_loop_in<dd_real>() || can_loop_in<qd_real>());
        for (const RescueTask& task : tasks) {
            LanePath& path =
                paths_.emplace_back(LanePath{&task, quad_sample(task.parameters), {{quad_sample(task.start)}}});
            path.may_loop = may_loop;
            path.loops_in_quads = !can_loop_in<dd_real>();
            if (task.milestone_depth > 0) begin_at(path, task.milestone, task.milestone_depth, false);
        }
        if (may_loop && (options.seeks_singular_ends || model_.must_confirm_poles)) approach_in_doubles();
    }

    std::vector<std::optional<Rescue>> run() {
        while (!model_.must_stop() && std::ranges::any_of(paths_, &LanePath::is_open)) {
            loop<dd_real>();
            loop<qd_real>();
            // Quad-doubles wait until they have as many paths as they will get.
            if (!descend<dd_real>()) descend<qd_real>();
        }
        std::vector<std::optional<Rescue>> results;
        for (LanePath& path : paths_) results.push_back(std::move(path.result));
        return results;
    }

private:
    template <class Real>
    bool can_loop_in() const {
        return has_bits_for<Real>(bits_) && (!kIsQuad<Real> || options_.may_take_quad_doubles);
    }

    /// The first alias in a loop's negative terms is of the order s^7, and has to be negligible.
    double first_loop_depth() const {
        const double depth = (bits_ + CauchyTuning::kSpareBits) * std::numbers::ln2 / (kSamplesPerTurn - 1);
        return std::max(kFirstMilestone + kMilestoneSpacing, depth);
    }

    double next_loop_depth(const LanePath& path, bool is_growing) const {
        const bool is_wanted = path.may_loop && (is_growing ? model_.must_confirm_poles : options_.seeks_singular_ends);
        const double spacing = kMilestoneSpacing * (is_growing ? CauchyTuning::kMilestonesBetweenPoleLoops : 1);
        return is_wanted ? std::max(first_loop_depth(), path.last_loop_depth + spacing) : HUGE_VAL;
    }

    template <class Real>
    TrackSettings settings() const {
        TrackSettings settings = model_.caution.settings(kPrecisionBits<Real>);
        if (!model_.caution.shuns_other_paths) settings.arrival_accuracy = RescueTuning::kLaneArrivalAccuracy;
        settings.most_cycles = RescueTuning::kLaneCycles;
        return settings;
    }

    template <class Holds>
    LanePaths open_paths(Holds holds) {
        LanePaths chosen;
        for (LanePath& path : paths_) {
            if (path.is_open && holds(path)) chosen.push_back(&path);
        }
        return chosen;
    }

    static void begin_at(LanePath& path, std::span<const std::complex<double>> point, double depth, bool is_growing) {
        path.places.resize(1);
        Place& place = path.places.emplace_back(Place{{}, depth, is_growing});
        for (const std::complex<double> x : point) place.point.push_back({x.real(), x.imag()});
        path.has_coarse_place = true;
    }

    /// A loop is best made early, while the Jacobian is still well conditioned, and doubles get there fastest.
    void approach_in_doubles() {
        PathChunk chunk;
        for (const LanePath& path : paths_) {
            std::ranges::transform(path.task->start, std::back_inserter(chunk.points), nearest_complex);
            std::ranges::transform(path.task->parameters, std::back_inserter(chunk.parameters), nearest_complex);
            chunk.instances.push_back(chunk.count());
        }
        TrackSettings settings = model_.caution.settings(kDoubleBits);
        settings.horizon = 0;
        settings.greatest_depth = settings.divergence_depth = first_loop_depth();
        settings.may_arrive = false;
        make_cpu_engine(model_.program, options_.instruction_set, model_.cancel)->track(chunk, settings);
        const std::size_t size = model_.start.size();
        for (std::size_t k = 0; k < paths_.size(); ++k) {
            const auto [end, cycles, depth] = chunk.reports[k];
            const bool is_growing = end == PathEnd::diverged || end == PathEnd::fading;
            if (depth > 0) begin_at(paths_[k], std::span(chunk.points).subspan(k * size, size), depth, is_growing);
        }
    }

    template <class Real>
    void charge(const WideChunk<Real>& chunk) const {
        double cycles = 0;
        for (const WideLeg& leg : chunk.legs) cycles += leg.cycles;
        const double longest = std::ranges::max(chunk.legs, {}, &WideLeg::cycles).cycles;
        model_.charge(std::max(cycles, PrecisionPriceTuning::kLanes * longest),
                      kIsQuad<Real> ? PrecisionPriceTuning::kQuadDoubleLane : PrecisionPriceTuning::kDoubleDoubleLane);
    }

    /// Returns false if no path is to descend in this precision.
    template <class Real>
    bool descend() {
        bool has_paths = false;
        for (const bool may_arrive : {true, false}) {
            const LanePaths cohort = open_paths([&](const LanePath& path) {
                return path.descends_in_quads == kIsQuad<Real> && path.may_arrive == may_arrive;
            });
            if (cohort.empty()) continue;
            has_paths = true;
            WideChunk<Real> chunk;
            for (const LanePath* path : cohort) {
                chunk.add({path->place().depth, next_loop_depth(*path, true), next_loop_depth(*path, false)},
                          narrowed<Real>(path->place().point), narrowed<Real>(path->parameters));
            }
            TrackSettings own = settings<Real>();
            own.may_arrive = may_arrive;
            if (std::ranges::any_of(cohort, &LanePath::is_on_longer_leg))
                own.most_cycles = RescueTuning::kLongerLegCycles;
            WideEngine<Real>(model_.program, options_.instruction_set, model_.cancel).descend(chunk, own);
            if (is_set(model_.cancel)) break;
            charge(chunk);
            tbb::parallel_for(std::size_t{0}, cohort.size(),
                              [&](std::size_t k) { judge_leg<Real>(*cohort[k], chunk.legs[k], chunk.point(k)); });
        }
        return has_paths;
    }

    template <class Real>
    void judge_leg(LanePath& path, const WideLeg& leg, std::span<const Complex<Real>> point) const {
        if (leg.end == PathEnd::arrived) {
            // Newton's method can seem to converge at a singular root.
            path.may_arrive = false;
            ExactPoint root;
            for (const Complex<Real>& x : point) root.push_back(to_gaussian(x));
            return accept_regular(path, std::move(root));
        }
        const bool has_moved = leg.depth > path.place().depth || leg.end == PathEnd::running;
        if (!has_moved && path.has_coarse_place && path.places.size() > 1) return path.places.pop_back();
        if (has_moved) path.places.push_back({converted<qd_real>(point), leg.depth, leg.is_growing});
        path.has_coarse_place = leg.end != PathEnd::running;
        if (leg.end == PathEnd::running) return;
        if (options_.is_final && !model_.must_confirm_poles &&
            model_.caution.believes_divergence(leg.end, leg.depth, extent_of(path.place()), kPrecisionBits<Real>))
            return path.close(Rescue{.kind = EndKind::diverged, .reason = leg.end});
        // The steps are short because Newton's method converges only nearby, and more bits do not change that.
        if (kIsQuad<Real> && leg.end == PathEnd::exhausted && options_.is_final) {
            path.has_coarse_place = false;
            if (path.place().is_growing && !model_.must_confirm_poles && !std::exchange(path.is_on_longer_leg, true))
                return;
            return path.close(Rescue{.kind = EndKind::failed, .reason = leg.end});
        }
        // Both precisions have one range of exponents, and so one horizon.
        if (kIsQuad<Real> || !options_.may_take_quad_doubles || leg.end == PathEnd::diverged) return path.close();
        path.descends_in_quads = path.loops_in_quads = path.may_arrive = true;
    }

    template <class Real>
    void loop() {
        const LanePaths cohort = open_paths([&](const LanePath& path) {
            return path.loops_in_quads == kIsQuad<Real> &&
                   path.place().depth >= next_loop_depth(path, path.place().is_growing);
        });
        if (cohort.empty()) return;
        const double accuracy = std::ldexp(1.0, -bits_);
        const WideEngine<Real> engine(model_.complex_time_program(), options_.instruction_set, model_.cancel);
        std::vector<WideLoop<Real>> loops;
        for (const LanePath* path : cohort) loops.push_back({narrowed<Real>(path->place().point), accuracy});
        std::vector<typename WideLoop<Real>::State> states(cohort.size(), WideLoop<Real>::State::open);
        for (int turns = 0; turns < CauchyTuning::kMostLaneTurns && !model_.must_stop(); ++turns) {
            WideChunk<Real> chunk;
            std::vector<std::size_t> turning;
            for (std::size_t k = 0; k < cohort.size(); ++k) {
                const double depth = cohort[k]->place().depth;
                if (states[k] != WideLoop<Real>::State::open || turns >= most_turns_at(depth)) continue;
                chunk.add({depth}, loops[k].last, narrowed<Real>(cohort[k]->parameters));
                turning.push_back(k);
            }
            if (turning.empty()) break;
            const TurnSamples<Real> turn =
                engine.turn(chunk, on_a_circle(settings<Real>()), accuracy * CauchyTuning::kPolishShare);
            charge(chunk);
            for (std::size_t row = 0; row < turning.size(); ++row)
                states[turning[row]] = loops[turning[row]].add_turn(turn, row);
        }
        tbb::parallel_for(std::size_t{0}, cohort.size(), [&](std::size_t k) {
            if (!is_set(model_.cancel)) judge_loop(*cohort[k], std::move(loops[k]), states[k], accuracy);
        });
    }

    template <class Real>
    void judge_loop(LanePath& path, WideLoop<Real> loop, typename WideLoop<Real>::State state, double accuracy) const {
        bool lacks_precision = state == WideLoop<Real>::State::lost;
        if (state == WideLoop<Real>::State::closed) {
            const CircleSamples<Real> samples(std::move(loop.samples), loop.error);
            std::optional<ExactPoint> end = path.place().is_growing ? std::nullopt : samples.finite_end();
            const bool is_pole = path.place().is_growing && samples.ends_at_infinity();
            if (end && samples.winding() == 1) accept_regular(path, *end);
            lacks_precision = (end || is_pole) && loop.error > accuracy;
            if (!path.is_open) return;
            if (is_pole && !lacks_precision)
                return path.close(Rescue{.kind = EndKind::diverged, .reason = PathEnd::diverged});
            if (end && !lacks_precision && path.task->may_vanish_near(*end, bits_ - CauchyTuning::kVanishingSlackBits))
                return path.close(
                    Rescue{EndKind::singular, PathEnd::unsettled, std::move(*end), 0, samples.winding(), bits_});
        }
        if (lacks_precision && !kIsQuad<Real> && can_loop_in<qd_real>()) {
            path.loops_in_quads = true;
            return;
        }
        // Deeper loops would be conditioned still worse.
        if (lacks_precision && !path.has_coarse_place) path.may_loop = false;
        path.last_loop_depth = path.place().depth;
    }

    const RescueTask& model_;
    const LaneRescueOptions& options_;
    int bits_;
    std::vector<LanePath> paths_;
};

}  // namespace

std::vector<std::optional<Rescue>> rescue_in_lanes(std::span<const RescueTask> tasks,
                                                   const LaneRescueOptions& options) {
    if (tasks.empty()) return {};
    std::vector<std::optional<Rescue>> results = LaneRescue(tasks, options).run();
    std::vector<std::size_t> rough;
    std::vector<RescueTask> repeated;
    for (std::size_t k = 0; k < tasks.size(); ++k) {
        std::optional<Rescue>& result = results[k];
        if (!result || result->kind != EndKind::singular ||
            !tasks[k].caution.may_hide_small_part(nearest_point(result->point), tasks[k].is_target_real))
            continue;
        result.reset();
        rough.push_back(k);
        repeated.emplace_back(tasks[k]).caution.has_distinct_count = false;
    }
    if (rough.empty() || !has_bits_for<qd_real>(repeated.front().caution.singular_bits())) return results;
    LaneRescueOptions wider = options;
    wider.may_take_quad_doubles = true;
    std::vector<std::optional<Rescue>> refined = LaneRescue(repeated, wider).run();
    for (std::size_t k = 0; k < rough.size(); ++k) results[rough[k]] = std::move(refined[k]);
    return results;
}

}  // namespace pathwarp
