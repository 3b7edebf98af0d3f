// Keeps a stage's engines busy, each from threads of its own.
#pragma once

#include <functional>

#include "jobs/engines.hpp"

namespace pathwarp {

/// One thread's use of an engine. If its device fails and the options allow that, the CPU's engine takes over.
class Shift {
public:
    Shift(Engine& engine, const CompiledHomotopy& compiled, const JobContext& context)
        : engine_(&engine), compiled_(compiled), context_(context) {}

    unsigned chunk_size() const { return engine_->preferred_chunk_size(); }
    bool has_failed_at_once() const { return has_failed_at_once_; }

    /// Gives work(engine), which may be called a second time.
    template <class Work>
    auto run(Work work) {
        try {
            auto result = work(*engine_);
            has_served_ = true;
            context_.note_fallback(engine_->fallback());
            return result;
        } catch (const DeviceError& error) {
            fall_back_to_cpu(error, context_);
        }
        has_failed_at_once_ = !has_served_;
        engine_ = &compiled_.host_engine(context_.cancel_flag());
        return work(*engine_);
    }

private:
    Engine* engine_;
    const CompiledHomotopy& compiled_;
    const JobContext& context_;
    bool has_served_ = false;
    bool has_failed_at_once_ = false;
};

/// Calls `work` at once for each engine, and twice for a device if there are paths for a second chunk, which it then
/// tracks while the host finishes the first. `meanwhile` runs on the calling thread. Tells whether a device has served.
bool work_in_shifts(const Engines& engines, std::uint64_t paths, const CompiledHomotopy& compiled,
                    const JobContext& context, const std::function<void(Shift&)>& work,
                    const std::function<void()>& meanwhile = {});

}  // namespace pathwarp
