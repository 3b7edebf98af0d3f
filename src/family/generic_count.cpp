#include "family/generic_count.hpp"

#include <algorithm>

#include "count/exact_count.hpp"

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

void verify_root_count(const ScaledFamily& family, GenericInstance& generic, const JobContext& context) {
    if (generic.completeness != Completeness::numerical) return;
    const GenericCounts counts = count_generic_roots(family.generic_search(generic.values), HUGE_VAL, context);
    if (!counts.regular) return;
    generic.doubt = doubt_by_count(generic.roots.size(), *counts.regular);
    generic.is_all_regular = counts.dimension <= 0 && counts.isolated == generic.roots.size();
    if (counts.regular == generic.roots.size()) generic.completeness = Completeness::counted;
}

}  // namespace pathwarp
