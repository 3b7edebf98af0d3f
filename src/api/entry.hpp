// The one way into the pipeline, for the public functions and for the command.
#pragma once

#include "api/report.hpp"

namespace pathwarp {

/// Checks the options, and runs `work` with a context for them, on the job's threads and in the default floating-point
/// environment. The caller's environment is back in place when it returns or throws.
template <class Work>
auto run_job(const Options& options, const Platform& platform, const Work& work) {
    const DefaultFloatingPoint environment;
    const JobContext context(options, platform);
    return context.threads().execute([&] { return work(context); });
}

}  // namespace pathwarp
