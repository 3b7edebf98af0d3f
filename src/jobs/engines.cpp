#include "jobs/engines.hpp"

#include "kernels/cpu/cpu_engine.hpp"
#include "track/statistics.hpp"

namespace pathwarp {
namespace {

struct BackendTuning {
    /// The automatic back end takes a device for more work than this on each thread. Starting CUDA takes some tenths
    /// of a second, in which one core gets through about this much.
    static constexpr double kFlopsThatRepayADevice = 3e9;
};

}  // namespace

Engines make_engines(const Homotopy& homotopy, const Program& program, std::uint64_t paths, const JobContext& context) {
    const Options& options = context.options();
    const double flops = static_cast<double>(paths) * typical_path_flops(program);
    const bool is_large = flops > BackendTuning::kFlopsThatRepayADevice * context.threads().size();
    Engines engines;
    if (needs_device(options) || (options.backend == Backend::automatic && is_large)) {
        try {
            for (const Device& device : context.devices())
                engines.all.push_back(make_cuda_engine({homotopy, program, device, context.platform().kernel, flops}));
        } catch (const DeviceError&) {
            if (needs_device(options)) throw;
        }
    }
    engines.are_on_devices = !engines.all.empty();
    if (engines.all.empty())
        engines.all.push_back(make_cpu_engine(program, context.platform().instruction_set, context.cancel_flag()));
    return engines;
}

}  // namespace pathwarp
