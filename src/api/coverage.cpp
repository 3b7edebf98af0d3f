#include "pathwarp/coverage.hpp"

#include "coverage/cover.hpp"
#include "coverage/lloyd.hpp"

namespace pathwarp {

Coverage cover(const CoverageProblem& problem, const Options& options) {
    const CoverageModel model = make_model(problem);
    Run run(options);
    return cover(model, run);
}

Descent lloyd(const CoverageProblem& problem, const std::vector<double>& start) {
    std::vector<Rational> exact;
    for (const double position : start) {
        if (!std::isfinite(position)) throw InputError("a start position is not a finite number");
        exact.push_back(shortest_decimal(position));
    }
    return descend(make_model(problem), exact);
}

}  // namespace pathwarp
