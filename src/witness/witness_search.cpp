#include "witness/witness_search.hpp"

#include <fmt/format.h>

#include <map>

#include "solve/count_budget.hpp"
#include "witness/cascade.hpp"

namespace pathwarp {
namespace {

JobContext dimension_stage(int dimension, const JobContext& context) {
    return context.stage(fmt::format("dimension {}", dimension));
}

/// A slice lowers the dimension of the solution set by its own.
std::optional<int> before_slicing(std::optional<int> sliced, int dimension) {
    return sliced >= 0 ? std::optional(*sliced + dimension) : std::nullopt;
}

/// The exact counts of the sliced systems. Each further hyperplane makes a count cheaper, so none is tried below one
/// that has run out of its budget.
class SlicedCounts {
public:
    SlicedCounts(SlicedSystem& system, const JobContext& context)
        : system_(system), context_(context), budget_(context.options().verify ? HUGE_VAL : generous_count_budget()) {}

    /// Gives null unless the count knows the dimension of the sliced system.
    std::shared_ptr<ExactCount> at(int dimension) {
        if (counts_.contains(dimension)) return counts_[dimension];
        std::shared_ptr<ExactCount> count = dimension > too_costly_ ? system_.make_count(dimension, context_) : nullptr;
        if (count && count->dimension(budget_)) return counts_[dimension] = count;
        too_costly_ = std::max(too_costly_, dimension);
        return nullptr;
    }

    /// Gives the number of witness points, with their multiplicities.
    std::optional<std::size_t> points(int dimension) {
        if (points_.contains(dimension)) return points_[dimension];
        const std::shared_ptr<ExactCount> count = at(dimension);
        return points_[dimension] = count ? count->roots(budget_) : std::nullopt;
    }

private:
    SlicedSystem& system_;
    const JobContext& context_;
    double budget_;
    int too_costly_ = 0;
    std::map<int, std::shared_ptr<ExactCount>> counts_;
    std::map<int, std::optional<std::size_t>> points_;
};

class Cascade {
public:
    Cascade(SlicedSystem& system, int lowest, const JobContext& context)
        : system_(system), lowest_(lowest), context_(context), counts_(system, context) {}

    Outcome<std::vector<WitnessPoints>> run(std::optional<int> top) {
        Outcome<std::vector<WitnessPoints>> found;
        for (int dimension = top ? *top : bound_dimension(top); dimension > lowest_; --dimension) {
            if (context_.is_cancelled()) break;
            if (counts_.points(dimension) == 0) {
                found.summary += {.completeness = Completeness::counted};
                continue;
            }
            Outcome<WitnessPoints> level = find(dimension, found.value.empty() ? nullptr : &found.value.back());
            level.summary.limit_doubts_to(Doubt::Scope::dimension, dimension);
            found.value.push_back(found.summary.merge(std::move(level)));
        }
        if (has_counted_bound_) found.summary += {.completeness = Completeness::counted};
        found.summary.dimension = top;
        return found;
    }

private:
    /// Gives the highest dimension that no count rules out, and sets `top` if there is a component of it.
    int bound_dimension(std::optional<int>& top) {
        if (lowest_ >= system_.most_dimension()) return lowest_;
        int dimension = counts_.at(lowest_ + 1) ? lowest_ + 1 : system_.most_dimension();
        for (; dimension > lowest_; --dimension) {
            const std::shared_ptr<ExactCount> count = counts_.at(dimension);
            if (!count) break;
            has_counted_bound_ = true;
            if ((top = before_slicing(count->dimension(0), dimension))) return *top;
        }
        return dimension;
    }

    /// With reciprocals the hyperplanes lack some unknowns, and so may miss a part on which lower components lie.
    bool may_lead_to(int dimension) {
        return dimension > lowest_ && system_.given().reciprocals == 0 && counts_.points(dimension) != 0;
    }

    Outcome<WitnessPoints> find(int dimension, const WitnessPoints* last) {
        const bool is_counted = counts_.points(dimension).has_value();
        const NonSolutions starts = std::exchange(non_solutions_, {});
        const bool regenerates = last != nullptr && last->dimension == dimension + 1 && may_lead_to(dimension) &&
                                 (is_counted || starts.are_all);
        if (!regenerates) fresh_dimension_ = dimension;
        // The rows depend on where the cascade began, so the checkpoint's records must too.
        const JobContext stage = dimension_stage(dimension, context_).stage(fmt::format("from {}", fresh_dimension_));
        Random random = stage.random();
        std::vector<Formula> rows = regenerates ? last->rows : system_.draw_rows(dimension, random);
        if (regenerates) rows.push_back(system_.draw_last_row(dimension, random));

        RootSearch search = system_.make_search(dimension, rows);
        search.count = is_counted ? counts_.at(dimension) : nullptr;
        search.may_count = is_counted;
        if (regenerates) search.factors = FactoredSystem::unfactored(search.equations);
        search.first_ends = [&](const FactoredSystem& square, const VariableGroups& groups, PathOptions options,
                                const JobContext& attempt) {
            const bool leads_on = may_lead_to(dimension - 1);
            if (leads_on && !counts_.points(dimension - 1) && options.caution.trusts_growth())
                options.effort = Effort::full;
            Outcome<std::vector<Endpoint>> ends =
                regenerates ? regenerate_row(rows, system_.slice(dimension + 1), starts.points, options, attempt)
                            : find_ends(square, groups, options, attempt);
            if (leads_on) non_solutions_ = NonSolutions::among(ends, system_.equations(), options.caution);
            non_solutions_.are_all = non_solutions_.are_all && (!regenerates || starts.are_all);
            return ends;
        };
        auto [points, summary] = system_.find_points(dimension, std::move(search), stage);
        return {{dimension, std::move(rows), std::move(points)}, std::move(summary)};
    }

    SlicedSystem& system_;
    int lowest_;
    const JobContext& context_;
    SlicedCounts counts_;
    bool has_counted_bound_ = false;
    int fresh_dimension_ = 0;
    /// These are from the last dimension that was searched.
    NonSolutions non_solutions_;
};

}  // namespace

Outcome<WitnessPoints> find_lowest_witness_points(SlicedSystem& system, const JobContext& context) {
    const int dimension = system.least_dimension();
    const JobContext stage = dimension_stage(dimension, context);
    Random random = stage.random();
    std::vector<Formula> rows = system.draw_rows(dimension, random);
    auto [points, summary] = system.find_points(dimension, system.make_search(dimension, rows), stage);
    if (summary.dimension >= 0) summary.dimension = before_slicing(summary.dimension, dimension);
    summary.limit_doubts_to(Doubt::Scope::dimension, dimension);
    return {{dimension, std::move(rows), std::move(points)}, std::move(summary)};
}

Outcome<std::vector<WitnessPoints>> find_higher_witness_points(SlicedSystem& system, int lowest, std::optional<int> top,
                                                               const JobContext& context) {
    return Cascade(system, lowest, context).run(top);
}

}  // namespace pathwarp
