// From the roots of the equations to the critical points in order of cost.
#pragma once

#include "coverage/model.hpp"
#include "solve/find_roots.hpp"

namespace pathwarp {

/// Whether a point is, to within rounding, real and ascending inside the interval.
bool may_be_placement(const Endpoint& end);

/// Ranks the roots that are placements, which must have their exact points. Leaves the report empty.
Coverage rank_placements(const CoverageModel& model, const std::vector<Root>& roots);

/// Doubts a best point that cannot be the optimum, and gives the result the run's report.
void check_optimum(Coverage& coverage, Run& run);

}  // namespace pathwarp
