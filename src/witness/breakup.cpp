#include "witness/breakup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "family/root_set.hpp"
#include "roots/vanishing.hpp"
#include "witness/point_groups.hpp"
#include "witness/slice_loops.hpp"
#include "witness/trace_test.hpp"

namespace pathwarp {
namespace {

struct BreakupTuning {
    /// The loops of a round turn this far away, by turns, since the branch points may lie at any scale.
    static constexpr std::array kDistances{1.5, 4.0, 0.5, 24.0};
    /// The search ends after this many rounds in a row that join nothing. Those from the second number on go up to
    /// quad-doubles.
    static constexpr int kFruitlessRounds = 6;
    static constexpr int kFruitlessRoundsInDoubles = 2;
    /// Zero sums are sought among this many groups after each round, and among the points of a group of up to so many.
    /// More make every trace longer.
    static constexpr std::size_t kFewSums = 24;
    /// They are sought among this many before the loops leave doubles, and where a path has jumped. That search cannot
    /// be cancelled, and its time grows with about the fifth power.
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
        check_groups();
        return sets();
    }

private:
    bool goes_on() const { return !context_.is_cancelled() && !groups_.open().empty(); }

    void close_groups() {
        for (int fruitless = 0, first = round_; fruitless < BreakupTuning::kFruitlessRounds && goes_on(); ++round_) {
            const bool is_hard = fruitless >= BreakupTuning::kFruitlessRoundsInDoubles;
            fruitless = close_loops(is_hard ? Effort::quad_doubles : Effort::doubles) ? 0 : fruitless + 1;
            // An open group may then hold points of several components.
            if (const Places points = groups_.open_points();
                has_jumped_ && points.size() <= BreakupTuning::kMostSums && groups_.is_closed(points))
                regroup(points);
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
    Places points_to_move() const {
        const std::vector<Places> open = groups_.open();
        Places points;
        for (const Places& group : std::span(open).subspan(groups_.is_closed(groups_.open_points()) ? 1 : 0)) {
            std::ranges::copy_if(group, std::back_inserter(points),
                                 [&](std::size_t point) { return set_.points[point].kind == EndKind::regular; });
        }
        return points;
    }

    /// Tells whether any groups were joined.
    bool close_loops(Effort effort) {
        const JobContext stage = context_.stage(fmt::format("loops {}", round_ + 1));
        const double distance = BreakupTuning::kDistances.at(round_ % BreakupTuning::kDistances.size());
        SliceLoops loops(set_, mover_, distance, effort, stage);
        const std::size_t known = set_.points.size();
        std::vector<SliceLoops::Link> links = loops.follow(points_to_move());
        Places reached;
        for (const SliceLoops::Link& link : links) reached.push_back(point_at(link.end).value_or(link.origin));
        if (set_.points.size() > known) measure_traces(sums_);

        // Only the links that would join two groups are worth retracing.
        PointGroups trial = groups_;
        std::vector<SliceLoops::Link> joining;
        Places partners;
        for (std::size_t k = 0; k < links.size(); ++k) {
            if (!trial.join(links[k].origin, reached[k])) continue;
            joining.push_back(std::move(links[k]));
            partners.push_back(reached[k]);
        }
        bool has_joined = false;
        for (const std::size_t k : loops.retrace(joining))
            has_joined = groups_.join(joining[k].origin, partners[k]) || has_joined;
        has_jumped_ = has_jumped_ || loops.has_jumped();
        summary_ += loops.summary();
        return has_joined;
    }

    std::optional<std::size_t> point_at(const Endpoint& end) {
        const std::size_t place = known_.insert(end);
        if (place == point_at_place_.size()) point_at_place_.push_back(adopt(end));
        return point_at_place_[place];
    }

    /// Where a path has jumped, another may have done so forwards and backwards alike, so larger groups are checked.
    void check_groups() {
        const std::size_t most = has_jumped_ ? BreakupTuning::kMostSums : BreakupTuning::kFewSums;
        for (const Places& group : groups_.all()) {
            if (group.size() <= most && groups_.is_closed(group) && !groups_.is_least(group)) regroup(group);
        }
    }

    void regroup(const Places& points) {
        if (points.size() > sums_) measure_traces(points.size());
        if (!context_.is_cancelled()) groups_.regroup_by_zero_sums(points);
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
        for (const Places& group : groups_.all()) {
            const bool is_closed = groups_.is_closed(group);
            const bool is_confirmed =
                is_closed && (groups_.is_least(group) || !(has_jumped_ || context_.is_cancelled()));
            if (!is_confirmed && context_.is_cancelled()) continue;
            if (!is_closed) summary_.doubts.push_back({Doubt::UnconfirmedGroup{}});
            if (is_closed && !is_confirmed) summary_.doubts.push_back({Doubt::JoinedGroups{}});
            WitnessSet& part = parts.emplace_back(set_);
            part.is_confirmed = is_confirmed;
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
    bool has_jumped_ = false;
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
