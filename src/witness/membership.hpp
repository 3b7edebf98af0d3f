// Tests whether points lie on a component, by moving its slice through each of them.
#pragma once

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "witness/box_slices.hpp"

namespace pathwarp {

/// Tells for each box whether the component meets slices through its centre within it. A doubt has the number
/// of its box. The set must have a homotopy.
Outcome<std::vector<bool>> meets_boxes(const WitnessSet& set, const std::vector<Box>& boxes, const JobContext& context);

}  // namespace pathwarp
