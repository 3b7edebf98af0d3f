// The threads of one job.
#pragma once

#include <tbb/task_arena.h>

#include <memory>

#include "runtime/floating_point.hpp"

namespace pathwarp {

/// Copies share their threads.
class ThreadPool {
public:
    explicit ThreadPool(int threads) : arena_(std::make_shared<tbb::task_arena>(threads)) {
        // An arena captures the floating-point settings here. Each worker takes them on while it runs the arena's
        // tasks, and gets its own back afterwards.
        const DefaultFloatingPoint environment;
        arena_->initialize();
    }

    int size() const { return arena_->max_concurrency(); }

    /// Runs `work` and its parallel loops on these threads, in the default floating-point environment.
    template <class Work>
    auto execute(const Work& work) const {
        const DefaultFloatingPoint environment;
        return arena_->execute(work);
    }

private:
    std::shared_ptr<tbb::task_arena> arena_;
};

}  // namespace pathwarp
