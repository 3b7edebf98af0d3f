#include "runtime/context.hpp"

#include <tbb/info.h>

#include <algorithm>
#include <thread>

#include "pathwarp/errors.hpp"

namespace pathwarp {

int usable_cores() { return tbb::info::default_concurrency(); }

int wanted_threads(const Options& options, int processes) {
    if (options.threads < 0) throw InputError("the number of threads cannot be negative");
    const int machine_cores = std::max(usable_cores(), static_cast<int>(std::thread::hardware_concurrency()));
    return options.threads > 0 ? std::min(options.threads, machine_cores) : std::max(1, machine_cores / processes);
}

Context::Context(const Options& options, int processes)
    : options_(std::make_shared<const Options>(options)),
      threads_(std::min(wanted_threads(options, processes), usable_cores())) {}

Context Context::stage(std::string_view name) const {
    Context part = *this;
    (part.stage_name_ += '/') += name;
    return part;
}

void Context::report_progress(const Progress& progress) const {
    if (!options_->progress) return;
    // Whatever the callback does to the floating-point environment is undone.
    const DefaultFloatingPoint environment;
    options_->progress(progress);
}

}  // namespace pathwarp
