#include "coverage/cover.hpp"

#include "coverage/equations.hpp"
#include "coverage/ranking.hpp"

namespace pathwarp {

Coverage cover_by_homotopy(const CoverageModel& model, Run& run) {
    const RootSearch search{.equations = reduced_equations(model),
                            .ignores_huge_roots = true,
                            .keeps = may_be_placement,
                            .needs_exact = may_be_placement};
    Coverage coverage = rank_placements(model, run.execute([&] { return find_roots(search, run); }));
    check_optimum(coverage, run);
    return coverage;
}

Coverage cover(const CoverageProblem& problem, const Options& options) {
    const CoverageModel model = make_model(problem);
    Run run(options);
    return cover_by_homotopy(model, run);
}

}  // namespace pathwarp
