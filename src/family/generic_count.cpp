#include "family/generic_count.hpp"

#include <algorithm>

#include "count/exact_count.hpp"
#include "solve/count_budget.hpp"

namespace pathwarp {

GenericCounts count_generic_roots(const RootSearch& search, double operations, const JobContext& context) {
    if (!context.platform().counts_roots) return {};
    std::vector<Polynomial> equations(search.equations.size());
    std::ranges::transform(search.equations, equations.begin(), &Formula::expanded);
    ExactCount exact({equations, static_cast<int>(equations.size())}, context.stage("count").random(),
                     context.cancel_flag());
    const std::optional<int> dimension = exact.dimension(operations);
    const std::optional<std::size_t> isolated = dimension ? exact.roots(operations) : std::nullopt;
    return {dimension, isolated, isolated ? exact.simple_roots(operations) : std::nullopt};
}

std::optional<Doubt> doubt_by_count(std::size_t found, std::size_t needed) {
    if (found >= needed) return std::nullopt;
    return Doubt{Doubt::GenericRootsMissing{found, needed}};
}

GenericCounts judge_special_instance(const ScaledFamily& family, GenericInstance& generic, std::size_t wider_roots,
                                     const JobContext& context) {
    const RootSearch search = family.generic_search(generic.values);
    const std::size_t roots = generic.roots.size();
    double bezout = 1;
    for (const Formula& equation : search.equations) bezout *= equation.expanded.degree();
    GenericCounts counts{0, roots, roots};
    if (static_cast<double>(roots) >= bezout) {
        if (roots != wider_roots) generic.completeness = Completeness::proved;
    } else {
        // A count that has succeeded for the wider family is likely to do so here.
        const double budget =
            generic.completeness == Completeness::counted ? generous_count_budget() : curve_count_budget();
        counts = count_generic_roots(search, context.options().verify ? HUGE_VAL : budget, context);
        if (roots != wider_roots) generic.completeness = Completeness::numerical;
        if (counts.regular == roots) generic.completeness = std::min(generic.completeness, Completeness::counted);
    }
    generic.is_known_to_have_curve = counts.dimension > 0;
    generic.is_all_regular = counts.regular && counts.dimension <= 0 && counts.isolated == counts.regular;
    return counts;
}

void verify_root_count(const ScaledFamily& family, GenericInstance& generic, const ExactPoint& constants,
                       const JobContext& context) {
    const bool verifies = context.options().verify;
    if (generic.completeness != Completeness::numerical && (constants.empty() || !verifies)) return;
    if (!verifies && generic.roots.size() > SmallCountTuning::kMostRoots) return;
    ExactPoint values = generic.values;
    std::ranges::copy_backward(constants, values.end());
    const GenericCounts counts = count_generic_roots(family.generic_search(values),
                                                     verifies ? HUGE_VAL : SmallCountTuning::kOperations, context);
    if (!counts.regular) return;
    generic.doubt = doubt_by_count(generic.roots.size(), *counts.regular);
    generic.is_all_regular = counts.dimension <= 0 && counts.isolated == counts.regular;
    if (counts.regular == generic.roots.size())
        generic.completeness = std::min(generic.completeness, Completeness::counted);
    if (counts.regular < generic.roots.size()) generic.root_count = static_cast<int>(*counts.regular);
}

}  // namespace pathwarp
