#include "solve/regenerate.hpp"

#include <fmt/format.h>

#include <set>

#include "start/regeneration.hpp"
#include "start/total_degree.hpp"

namespace pathwarp {
namespace {

class Regenerator {
public:
    Regenerator(const FactoredSystem& system, const PathOptions& path_options, const JobContext& context)
        : system_(system), path_options_(path_options), context_(context) {
        Random random = context.random();
        forms_ = make_regeneration_forms(system, random);
    }

    Outcome<std::vector<Endpoint>> solve() {
        std::vector<const LinearForm*> first_forms;
        for (const std::vector<LinearForm>& forms : forms_) first_forms.push_back(&forms.front());
        std::optional<Point> origin = LinearForm::solve(first_forms, Point(system_.size()));
        if (!origin) {
            // Some equations share too few variables to have an isolated root, but they may still have a curve.
            finish_by_total_degree(0, 0);
            return {std::move(ends_), std::move(summary_)};
        }
        std::vector<RegenerationPath> points{{.start = std::move(*origin)}};
        for (int equation = 0; equation < system_.size() && !points.empty() && !context_.is_cancelled(); ++equation) {
            points = bring_in(equation, on_every_form(equation, std::move(points)));
        }

        return {std::move(ends_), std::move(summary_)};
    }

private:
    std::vector<RegenerationPath> on_every_form(int equation, std::vector<RegenerationPath> points) {
        const int count = static_cast<int>(forms_[equation].size());
        if (count == 1) return points;
        std::vector<RegenerationPath> paths;
        for (const RegenerationPath& point : points) {
            for (int form = 1; form < count; ++form) paths.push_back({point.prefix, form, point.start});
        }
        const PathOptions generic{.caution = path_options_.caution.with_generic_target()};
        const SliceHomotopy homotopy(system_, forms_, equation, std::move(paths));
        const JobContext stage = context_.stage(fmt::format("slices {}", equation + 1));
        for (Endpoint& end : summary_.merge(track_paths(homotopy, generic, stage))) {
            if (end.kind == EndKind::regular)
                points.push_back({end.target / count, static_cast<int>(end.target % count), std::move(end.point)});
        }
        return points;
    }

    std::vector<RegenerationPath> bring_in(int equation, const std::vector<RegenerationPath>& points) {
        std::vector<RegenerationPath> paths;
        for (std::size_t factor = 0; factor < system_[equation].size(); ++factor) {
            for (const RegenerationPath& point : points) {
                if (point.form < system_[equation][factor].degree)
                    paths.push_back({point.prefix + place_ * factor, 0, point.start});
            }
        }
        place_ *= system_[equation].size();
        const bool is_last = equation == system_.size() - 1;
        const JobContext stage = context_.stage(fmt::format("equation {}", equation + 1));
        Random random = stage.random();
        const LinearProductHomotopy homotopy(system_, forms_, equation, std::move(paths), random);
        const PathOptions on_the_way{.caution = path_options_.caution, .is_counted = path_options_.is_counted};
        std::vector<Endpoint> ends = summary_.merge(track_paths(homotopy, is_last ? path_options_ : on_the_way, stage));
        if (is_last) {
            std::move(ends.begin(), ends.end(), std::back_inserter(ends_));
            return {};
        }
        // No path can start from a singular point, and roots may depend on it.
        std::set<std::uint64_t> singular_prefixes;
        for (const Endpoint& end : ends) {
            if (end.kind == EndKind::singular) singular_prefixes.insert(end.target);
        }
        for (const std::uint64_t prefix : singular_prefixes) finish_by_total_degree(prefix, equation + 1);
        std::vector<RegenerationPath> next;
        for (Endpoint& end : ends) {
            if (end.kind == EndKind::regular && !singular_prefixes.contains(end.target))
                next.push_back({end.target, 0, std::move(end.point)});
        }
        return next;
    }

    void finish_by_total_degree(std::uint64_t prefix, int length) {
        if (context_.is_cancelled()) return;
        const FactoredSystem rest = system_.with_prefix(prefix, length);
        const JobContext stage =
            context_.stage(fmt::format("total degree after prefix {} of length {}", prefix, length));
        Random random = stage.random();
        for (Endpoint& end : summary_.merge(track_paths(TotalDegreeHomotopy(rest, random), path_options_, stage))) {
            end.target = prefix + place_ * end.target;
            ends_.push_back(std::move(end));
        }
    }

    const FactoredSystem& system_;
    const PathOptions& path_options_;
    const JobContext& context_;
    RegenerationForms forms_;
    std::uint64_t place_ = 1;  // The next equation's digit in a subsystem's number is worth this much.
    std::vector<Endpoint> ends_;
    Summary summary_;
};

}  // namespace

Outcome<std::vector<Endpoint>> regenerate(const FactoredSystem& system, const PathOptions& path_options,
                                          const JobContext& context) {
    return Regenerator(system, path_options, context).solve();
}

}  // namespace pathwarp
