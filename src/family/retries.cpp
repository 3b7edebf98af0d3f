#include "family/retries.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "algebra/checksum.hpp"
#include "family/root_set.hpp"

namespace pathwarp {
namespace {

struct RetryLadderTuning {
    /// A detour's midpoint lies beside the line, at these shares of its length in turn. A near one avoids a pole that
    /// the line passes closely, and a far one more often leads to a root that is known already.
    static constexpr std::array kDetours{0.03, -0.03};
    /// Double-doubles take an instance's lost paths if those cost at most this many operations in doubles, which makes
    /// a second or two, beside the second share of all its paths. Otherwise they are left to the allowance.
    static constexpr double kFewLostFlops = 5e8;
    static constexpr double kShareOfLostPaths = 0.15;
    /// On one leg of a route, no parameter changes its size by more than this many bits. Longer legs are fewer, but the
    /// first step of one that grows must be shorter by as much.
    static constexpr double kMostLegBits = 6;
    /// A route has at most this many legs.
    static constexpr int kMostLegs = 16;
};

struct ShortInstance {
    std::size_t index;
    RootSet roots;
    /// For each root, this is the generic root whose straight path has led there, if one has.
    std::vector<std::optional<std::size_t>> sources;
    std::set<std::size_t> lost_paths;
};

using Route = std::vector<ExactPoint>;

class Retries {
public:
    Retries(LineTracker& tracker, const GenericInstance& generic, std::span<const ExactPoint> instances,
            const JobContext& context)
        : tracker_(tracker), generic_(generic), instances_(instances), context_(context) {}

    Outcome<std::vector<TrackedInstance>> run() {
        std::vector<TrackedInstance> all = track_straight();
        // Version 1 of the checkpoint has no retries.
        if (!context_.follows_version_1()) {
            retry_straight("stricter", tracker_.seeking_regular_roots(Effort::doubles, 1));
            for (const double bulge : RetryLadderTuning::kDetours) take_detour(bulge);
            retry_straight("double-doubles", tracker_.seeking_regular_roots(Effort::double_doubles));
            take_other_route();
        }
        for (ShortInstance& next : short_)
            all[next.index] = {std::move(next.roots).take(), {next.lost_paths.begin(), next.lost_paths.end()}};
        summary_.doubts.clear();
        summary_.paths.failed = summary_.paths.diverged = 0;
        return {std::move(all), std::move(summary_)};
    }

private:
    bool is_short(const ShortInstance& instance) const { return instance.roots.size() < generic_.roots.size(); }

    std::vector<TrackedInstance> track_straight() {
        Lines lines = tracker_.no_lines();
        for (const ExactPoint& values : instances_) {
            lines.add_line(generic_.values, values);
            lines.add_paths(generic_.roots);
        }
        PathOptions options = tracker_.seeking_regular_roots();
        if (context_.follows_version_1()) options = {.caution = {.degree = options.caution.degree}};
        std::vector<TrackedInstance> all(instances_.size());
        for (Endpoint& end : summary_.merge(tracker_.track(lines, options, context_))) {
            if (end.kind == EndKind::regular) all[end.target].roots.push_back(std::move(end));
        }
        for (std::size_t index = 0; index < all.size(); ++index) {
            if (all[index].roots.size() == generic_.roots.size()) continue;
            ShortInstance& instance = short_.emplace_back(ShortInstance{index, {}, {}, {}});
            for (std::size_t source = 0; source < generic_.roots.size(); ++source)
                instance.lost_paths.insert(instance.lost_paths.end(), source);
            for (Endpoint& end : all[index].roots) {
                const std::size_t source = end.path % generic_.roots.size();
                add_straight_end(instance, source, std::move(end));
            }
        }
        return all;
    }

    /// If another path has led to the same root, either may have jumped, so both count as lost.
    static void add_straight_end(ShortInstance& instance, std::size_t source, Endpoint end) {
        const std::size_t place = instance.roots.insert(std::move(end));
        instance.sources.resize(instance.roots.size());
        const std::size_t first = instance.sources[place].value_or(source);
        instance.sources[place] = first;
        if (first == source) {
            instance.lost_paths.erase(source);
        } else {
            instance.lost_paths.insert(first);
        }
    }

    /// The stage's name tells its paths from those that another run, which lost other paths, would have chosen.
    std::vector<Endpoint> track_again(const Lines& lines, PathOptions options, std::string_view name) {
        if (lines.path_count == 0) return {};
        options.tries_floats = false;
        ByteWriter choice;
        choice.put(lines.path_count);
        for (const ShortInstance& instance : short_) {
            choice.put(instance.index, is_short(instance));
            for (const std::size_t source : instance.lost_paths) choice.put(source);
        }
        const JobContext stage = context_.stage(fmt::format("{} {:016x}", name, checksum(choice.bytes)));
        Outcome<std::vector<Endpoint>> outcome = tracker_.track(lines, options, stage);
        outcome.summary.paths.tracked = 0;
        std::erase_if(outcome.value, [](const Endpoint& end) { return end.kind != EndKind::regular; });
        return summary_.merge(std::move(outcome));
    }

    void retry_straight(std::string_view name, const PathOptions& options) {
        if (context_.is_cancelled()) return;
        const double few = RetryLadderTuning::kFewLostFlops / tracker_.path_flops() +
                           RetryLadderTuning::kShareOfLostPaths * static_cast<double>(generic_.roots.size());
        Lines lines = tracker_.no_lines();
        std::vector<std::size_t> sources;
        for (const ShortInstance& instance : short_) {
            lines.add_line(generic_.values, instances_[instance.index]);
            const bool is_cheap =
                options.effort == Effort::doubles || static_cast<double>(instance.lost_paths.size()) <= few;
            if (!is_short(instance) || !is_cheap) continue;
            for (const std::size_t source : instance.lost_paths)
                lines.add_path(generic_.roots[sources.emplace_back(source)]);
        }
        for (Endpoint& end : track_again(lines, options, name)) {
            ShortInstance& instance = short_[end.target];
            const std::size_t source = sources[end.path];
            add_straight_end(instance, source, std::move(end));
        }
    }

    /// Takes each short instance's points through its route, which ends at the instance. Its first values are generic.
    void follow_routes(std::string_view name, const std::vector<Route>& routes,
                       std::vector<std::vector<Point>> points) {
        for (std::size_t leg = 1; std::ranges::any_of(points, [](const auto& left) { return !left.empty(); }); ++leg) {
            Lines lines = tracker_.no_lines();
            std::vector<std::size_t> owners;
            for (std::size_t k = 0; k < routes.size(); ++k) {
                if (points[k].empty()) continue;
                lines.add_line(routes[k][leg - 1], routes[k][leg]);
                lines.add_paths(points[k]);
                owners.push_back(k);
            }
            std::vector<Endpoint> ends =
                track_again(lines, tracker_.seeking_regular_roots(), fmt::format("{}, leg {}", name, leg));
            points.assign(routes.size(), {});
            for (Endpoint& end : ends) {
                const std::size_t k = owners[end.target];
                if (leg + 1 < routes[k].size()) {
                    points[k].push_back(std::move(end.point));
                } else {
                    short_[k].roots.insert(std::move(end));
                }
            }
        }
    }

    void take_detour(double bulge) {
        if (context_.is_cancelled()) return;
        const Gaussian share(std::complex<double>(0.5, bulge));
        std::vector<Route> routes(short_.size());
        std::vector<std::vector<Point>> points(short_.size());
        for (std::size_t k = 0; k < short_.size(); ++k) {
            if (!is_short(short_[k])) continue;
            const ExactPoint& target = instances_[short_[k].index];
            ExactPoint midpoint = target;
            for (std::size_t j = 0; j < target.size(); ++j) midpoint[j] += share * (generic_.values[j] + -target[j]);
            routes[k] = {generic_.values, std::move(midpoint), target};
            for (const std::size_t source : short_[k].lost_paths) points[k].push_back(generic_.roots[source]);
        }
        follow_routes(fmt::format("detour {}", bulge), routes, std::move(points));
    }

    /// Goes through random values, whose sizes change in even steps from the generic ones to the instance's.
    Route random_route(const ExactPoint& target, Random& random) const {
        std::vector<double> growth;
        for (std::size_t j = 0; j < target.size(); ++j) {
            const bool has_size = std::isnormal(std::abs(nearest_complex(target[j])));
            growth.push_back(has_size ? log2_magnitude(target[j]) - log2_magnitude(generic_.values[j]) : 0);
        }
        double most = 0;
        for (const double bits : growth) most = std::max(most, std::abs(bits));
        const int stops = std::clamp(static_cast<int>(std::ceil(most / RetryLadderTuning::kMostLegBits)), 1,
                                     RetryLadderTuning::kMostLegs - 1);
        Route route{generic_.values};
        for (int stop = 1; stop <= stops; ++stop) {
            std::vector<double> sizes;
            for (std::size_t j = 0; j < target.size(); ++j)
                sizes.push_back(std::exp2(log2_magnitude(generic_.values[j]) + growth[j] * stop / stops));
            route.push_back(generic_values(sizes, random));
        }
        route.push_back(target);
        return route;
    }

    /// Another route permutes the roots, so it has to take them all.
    void take_other_route() {
        if (context_.is_cancelled()) return;
        std::vector<Route> routes(short_.size());
        std::vector<std::vector<Point>> points(short_.size());
        for (std::size_t k = 0; k < short_.size(); ++k) {
            if (!is_short(short_[k])) continue;
            Random random = context_.stage(fmt::format("route {}", short_[k].index + 1)).random();
            routes[k] = random_route(instances_[short_[k].index], random);
            points[k] = generic_.roots;
        }
        follow_routes("other route", routes, std::move(points));
    }

    LineTracker& tracker_;
    const GenericInstance& generic_;
    std::span<const ExactPoint> instances_;
    const JobContext& context_;
    std::vector<ShortInstance> short_;
    Summary summary_;
};

}  // namespace

Outcome<std::vector<TrackedInstance>> track_instances(LineTracker& tracker, const GenericInstance& generic,
                                                      std::span<const ExactPoint> instances,
                                                      const JobContext& context) {
    return Retries(tracker, generic, instances, context).run();
}

}  // namespace pathwarp
