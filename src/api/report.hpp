// Puts the summary of a job into words.
#pragma once

#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"

namespace pathwarp {

/// Call it once all work has returned, since it asks the context whether any was cancelled.
Report make_report(const Summary& summary, const JobContext& context);

}  // namespace pathwarp
