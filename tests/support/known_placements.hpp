// Coverage problems for tests: some with optima from a grid search and Newton's method, and random ones.
#pragma once

#include "pathwarp/coverage.hpp"

namespace pathwarp::testing {

struct KnownPlacement {
    CoverageProblem problem;
    double cost;
    std::size_t ties;
    std::vector<double> positions;
};

const std::vector<KnownPlacement>& known_placements();

void check_matches(const Coverage& coverage, const KnownPlacement& known);

/// Within a property test: a density with up to three peaks, which may touch zero, and one of three costs.
CoverageProblem random_problem(int most_vehicles);

}  // namespace pathwarp::testing
