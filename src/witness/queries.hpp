// What a witness set can tell of its component, by moving its slice. Points are in the author's unknowns, scaled.
#pragma once

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

// The set must have a homotopy.

/// Each point lies on a random slice of its own, and has the set's further unknowns too.
Outcome<std::vector<Point>> sample_points(const WitnessSet& set, std::size_t count, const JobContext& context);

/// Tells for each point p whether the component meets the slice through it within tolerance (1 + |p|) of it.
Outcome<std::vector<bool>> test_points(const WitnessSet& set, const std::vector<Point>& points, double tolerance,
                                       const JobContext& context);

}  // namespace pathwarp
