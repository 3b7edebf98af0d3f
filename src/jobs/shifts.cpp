#include "jobs/shifts.hpp"

#include <future>

namespace pathwarp {

bool work_in_shifts(const Engines& engines, std::uint64_t paths, const CompiledHomotopy& compiled,
                    const JobContext& context, const std::function<void(Shift&)>& work,
                    const std::function<void()>& meanwhile) {
    std::vector<Engine*> shifts = engines.all;
    if (engines.are_on_devices && paths > shifts.front()->preferred_chunk_size())
        shifts.insert(shifts.end(), engines.all.begin(), engines.all.end());
    const auto serve_with = [&](Engine* engine) {
        Shift shift(*engine, compiled, context);
        work(shift);
        return engines.are_on_devices && !shift.has_failed_at_once();
    };
    if (!meanwhile && shifts.size() == 1) return serve_with(shifts.front());

    // A thread that waits for its device must not hold one of the job's own threads.
    std::vector<std::future<bool>> workers;
    workers.reserve(shifts.size());
    for (Engine* engine : shifts) {
        workers.push_back(std::async(std::launch::async, [&, engine] {
            return ThreadPool(context.threads().size()).execute([&] { return serve_with(engine); });
        }));
    }
    if (meanwhile) meanwhile();
    bool has_served = false;
    for (std::future<bool>& worker : workers) has_served = worker.get() || has_served;
    return has_served;
}

}  // namespace pathwarp
