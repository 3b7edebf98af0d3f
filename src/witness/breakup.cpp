#include "witness/breakup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "family/root_set.hpp"
#include "roots/vanishing.hpp"
#include "witness/moving_slice.hpp"
#include "witness/point_groups.hpp"
#include "witness/trace_test.hpp"

namespace pathwarp {
namespace {

struct BreakupTuning {
    /// A round leads straight to another slice, and back along arcs whose gammas have about these angles. They divide
    /// the plane of offsets into five lunes. More close more loops for each way out, and each brings less that is new.
    static constexpr std::array kAngles{-2.5, -1.25, 1.25, 2.5};
    /// The other slice is this far away, by turns, since the branch points may lie at any scale.
    static constexpr std::array kDistances{1.5, 4.0, 0.5, 24.0};
    /// The search ends after this many rounds in a row that join nothing. Those from the second number on go up to
    /// quad-doubles.
    static constexpr int kFruitlessRounds = 6;
    static constexpr int kFruitlessRoundsInDoubles = 2;
    /// Zero sums are sought among this many groups after each round, and among the points of a group of up to so many.
    /// More make every trace longer.
    static constexpr std::size_t kFewSums = 24;
    /// They are sought among this many before the loops leave doubles. That search cannot be cancelled, and its time
    /// grows with about the fifth power.
    static constexpr std::size_t kMostSums = 128;
};

class Breakup {
public:
    Breakup(const SlicedSystem& system, WitnessSet set, const JobContext& context)
        : system_(system), set_(std::move(set)), context_(context), test_(system, set_, context) {}

    Outcome<std::vector<WitnessSet>> run() {
        measure_traces(std::min(set_.points.size(), BreakupTuning::kFewSums));
        for (std::size_t k = 0; k < set_.points.size(); ++k) {
            if (set_.points[k].kind == EndKind::regular && known_.insert(set_.points[k]) == point_at_place_.size())
                point_at_place_.push_back(k);
        }
        close_groups();
        if (groups_.all().size() > 1 && groups_.open().empty() && test_.allow_for_compounding(set_.points)) {
            measure_traces(sums_);
            close_groups();
        }
        groups_.split_zero_sums(BreakupTuning::kFewSums);
        return sets();
    }

private:
    bool goes_on() const { return !context_.is_cancelled() && !groups_.open().empty(); }

    void close_groups() {
        for (int fruitless = 0, first = round_; fruitless < BreakupTuning::kFruitlessRounds && goes_on(); ++round_) {
            const bool is_hard = fruitless >= BreakupTuning::kFruitlessRoundsInDoubles;
            fruitless = close_loops(is_hard ? Effort::quad_doubles : Effort::doubles) ? 0 : fruitless + 1;
            const std::size_t open = groups_.open().size();
            const bool is_stuck = fruitless == BreakupTuning::kFruitlessRoundsInDoubles;
            if (is_stuck && open > sums_ && open <= BreakupTuning::kMostSums) measure_traces(open);
            if (open <= sums_ && (round_ == first || fruitless == 0 || is_stuck) && goes_on()) groups_.join_zero_sums();
        }
    }

    void measure_traces(std::size_t sums) {
        groups_.set_traces(test_.measure(set_.points, sums));
        sums_ = sums;
    }

    /// A loop that leads out of the largest group also leads into it, so its points can rest unless some are unknown.
    std::vector<std::size_t> points_to_move() const {
        const std::vector<PointGroups::Members> open = groups_.open();
        std::vector<std::size_t> points;
        for (const PointGroups::Members& group : std::span(open).subspan(groups_.are_open_groups_whole() ? 1 : 0)) {
            std::ranges::copy_if(group, std::back_inserter(points),
                                 [&](std::size_t point) { return set_.points[point].kind == EndKind::regular; });
        }
        return points;
    }

    /// A path that is lost only closes no loop.
    std::vector<Endpoint> track(const SliceMoves& moves, Effort effort, std::string_view leg, const JobContext& round) {
        auto [ends, summary] = mover_.track(moves, set_.path_options(effort), stage_for_starts(moves, leg, round));
        summary.doubts.clear();
        summary.paths.diverged = summary.paths.failed = 0;
        summary_ += summary;
        std::erase_if(ends, [](const Endpoint& end) { return end.kind != EndKind::regular; });
        return std::move(ends);
    }

    /// Tells whether any groups were joined.
    bool close_loops(Effort effort) {
        const JobContext stage = context_.stage(fmt::format("loops {}", round_ + 1));
        Random random = stage.random();
        const SlicePosition home{set_.slice.offsets};
        // A point far out on an asymptote would stay there on every parallel slice, and meet no other.
        SlicePosition away{home.offsets, random_number(random)};
        for (Gaussian& offset : away.offsets)
            offset += random_number(random, BreakupTuning::kDistances.at(round_ % BreakupTuning::kDistances.size()));

        const std::vector<std::size_t> leaving = points_to_move();
        SliceMoves outward(*set_.homotopy);
        outward.add_move(slice_parameters(home, away));
        for (const std::size_t point : leaving) outward.add_path(set_.points[point]);
        const std::vector<Endpoint> turns = track(outward, effort, "out", stage);

        std::vector<std::size_t> returning;
        SliceMoves back(*set_.homotopy);
        for (const double angle : BreakupTuning::kAngles) {
            const Gaussian gamma = short_number(std::polar(1.0, angle + (random.uniform() - 0.5) / 2));
            back.add_move(slice_parameters(away, home, gamma));
            for (const Endpoint& turn : turns) {
                back.add_path(turn);
                returning.push_back(leaving[turn.path]);
            }
        }
        return join(returning, track(back, effort, "back", stage));
    }

    /// Path k has led from the point origins[k].
    bool join(const std::vector<std::size_t>& origins, const std::vector<Endpoint>& ends) {
        const std::size_t known = set_.points.size();
        std::vector<std::pair<std::size_t, std::size_t>> links;
        for (const Endpoint& end : ends) {
            const std::size_t place = known_.insert(end);
            if (place == point_at_place_.size()) point_at_place_.push_back(adopt(end));
            if (const std::optional<std::size_t> point = point_at_place_[place])
                links.emplace_back(origins[end.path], *point);
        }
        if (set_.points.size() > known) measure_traces(sums_);
        bool has_joined = false;
        for (const auto& [from, to] : links) has_joined = groups_.join(from, to) || has_joined;
        return has_joined;
    }

    /// A new end is a witness point that was missed, unless the path has jumped off the solution set. A deflated system
    /// may also hold at a point of another set, so it adopts none.
    std::optional<std::size_t> adopt(const Endpoint& end) {
        if (set_.multiplicity > 1) return std::nullopt;
        std::vector<Endpoint> refined{with_exact_point(end)};
        const std::vector<Polynomial> equations = system_.equations();
        const std::vector<VanishingTest> tests(equations.begin(), equations.end());
        if (!test_.measure(refined, 0).front() || !all_vanish(tests, refined.front())) return std::nullopt;
        summary_.doubts.push_back({Doubt::MissedWitnessPoints{}});
        set_.points.push_back(std::move(refined.front()));
        return set_.points.size() - 1;
    }

    Outcome<std::vector<WitnessSet>> sets() {
        std::vector<Endpoint> points = std::exchange(set_.points, {});
        std::vector<WitnessSet> parts;
        for (const PointGroups::Members& group : groups_.all()) {
            const bool is_closed = groups_.is_closed(group);
            if (!is_closed && context_.is_cancelled()) continue;
            if (!is_closed) summary_.doubts.push_back({Doubt::UnconfirmedGroup{}});
            WitnessSet& part = parts.emplace_back(set_);
            part.is_confirmed = is_closed;
            for (const std::size_t point : group) part.points.push_back(std::move(points[point]));
        }
        return {std::move(parts), std::move(summary_)};
    }

    const SlicedSystem& system_;
    WitnessSet set_;
    const JobContext& context_;
    TraceTest test_;
    SliceMover mover_;
    PointGroups groups_;
    /// The traces have the bits for zero sums among so many.
    std::size_t sums_ = 0;
    int round_ = 0;
    RootSet known_;
    /// A place in `known_` has no point if its root is no solution.
    std::vector<std::optional<std::size_t>> point_at_place_;
    Summary summary_;
};

}  // namespace

Outcome<std::vector<WitnessSet>> break_up(const SlicedSystem& system, WitnessSet set, const JobContext& context) {
    if (context.is_cancelled()) return {};
    if (set.homotopy) return Breakup(system, std::move(set), context).run();
    return {{std::move(set)}, {.doubts = {{Doubt::NoDeflation{}}}}};
}

}  // namespace pathwarp
