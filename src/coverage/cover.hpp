// The global optimum by homotopy: every root of the reduced equations, and the best of those that are placements.
#pragma once

#include "coverage/model.hpp"
#include "solve/run.hpp"

namespace pathwarp {

Coverage cover_by_homotopy(const CoverageModel& model, Run& run);

}  // namespace pathwarp
