#include "coverage/cover.hpp"

#include "coverage/equations.hpp"
#include "coverage/ranking.hpp"

namespace pathwarp {

Coverage cover_by_homotopy(const CoverageModel& model, Run& run) {
    constexpr int kHeight = 4;  // a huge root is no placement, so it does no harm to take one for infinity
    const RootSearch search{.equations = reduced_equations(model),
                            .height = kHeight,
                            .keeps = may_be_placement,
                            .needs_exact = may_be_placement};
    Coverage coverage = rank_placements(model, run.execute([&] { return find_roots(search, run); }));
    check_optimum(coverage, run);
    return coverage;
}

}  // namespace pathwarp
