// Finds random points of a component, by moving its slice.
#pragma once

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

/// Each point lies on a random slice of its own, and has all unknowns of the set, which must have a homotopy.
Outcome<std::vector<Point>> sample_points(const WitnessSet& set, std::size_t count, const JobContext& context);

}  // namespace pathwarp
