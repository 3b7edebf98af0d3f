// What a stage is given: threads, cancellation, progress and a random stream. A stage changes none of it.
#pragma once

#include <string>

#include "pathwarp/options.hpp"
#include "runtime/cancellation.hpp"
#include "runtime/random.hpp"
#include "runtime/thread_pool.hpp"

namespace pathwarp {

/// The cores that this process is allowed to run on.
int usable_cores();

/// The threads that the options ask for, if `processes` share the machine's cores. They may be more than usable_cores.
int wanted_threads(const Options& options, int processes);

class Context {
public:
    /// Throws an InputError if the number of threads is negative.
    explicit Context(const Options& options, int processes = 1);

    /// The context of a part of this stage. The parts of one stage must have different names.
    Context stage(std::string_view name) const;
    /// The names of the enclosing stages and of this one, each after a slash.
    const std::string& stage_name() const { return stage_name_; }
    /// The start of the stream that the seed and the stage's name select, so a stage calls this once.
    Random random() const { return {options_->seed, stage_name_}; }

    const Options& options() const { return *options_; }
    const ThreadPool& threads() const { return threads_; }

    /// The flag never goes back, so work that was cut short is always followed by a true answer.
    bool is_cancelled() const { return is_set(options_->cancel); }
    const std::atomic<bool>* cancel_flag() const { return options_->cancel; }

    /// Calls the user's callback, which must not be entered by two threads at once.
    void report_progress(const Progress& progress) const;

private:
    std::shared_ptr<const Options> options_;
    ThreadPool threads_;
    std::string stage_name_;
};

}  // namespace pathwarp
