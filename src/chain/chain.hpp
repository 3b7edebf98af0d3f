// The chain method: the global optimum by dynamic programming on ever finer lattices, with a proved lower bound.
#pragma once

#include "coverage/model.hpp"
#include "solve/run.hpp"

namespace pathwarp {

/// Proves the cost to within the relative `gap`, or else leaves a doubt that says what was proved.
Coverage cover_by_chain(const CoverageModel& model, double gap, Run& run);

}  // namespace pathwarp
