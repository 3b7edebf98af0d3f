// Finds the isolated roots of a system. An exact count says when to stop, and how hard to try.
#pragma once

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "roots/root.hpp"
#include "solve/root_search.hpp"

namespace pathwarp {

/// Returns each root once, in an order that depends only on the system, the seed and the stage's name. The summary has
/// the completeness, and the dimension where that is known.
Outcome<std::vector<Root>> find_roots(const RootSearch& search, const JobContext& context);

}  // namespace pathwarp
