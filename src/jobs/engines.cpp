#include "jobs/engines.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

struct BackendTuning {
    /// The automatic back end takes a device for more work than this on each thread. Starting CUDA takes some tenths
    /// of a second, in which one core gets through about this much.
    static constexpr double kFlopsThatRepayADevice = 3e9;
    /// A later stage stays on the CPU unless it has this many paths for each thread, since a device takes far longer
    /// over one path.
    static constexpr double kFewestDevicePaths = 256;
};

}  // namespace

void fall_back_to_cpu(const DeviceError& error, const JobContext& context) {
    if (needs_device(context.options())) throw error;
    context.note_fallback(std::string("the CPU tracks the paths, since the device has failed: ") + error.what());
}

void EnginePool::prepare_devices(double flops, const JobContext& context) try {
    const std::vector<Device>& devices = context.devices();
    const auto has_outgrown_interpreter = [&](const Device& device) {
        return context.platform().kernel == KernelChoice::automatic && repays_compiling(flops, device) &&
               !repays_compiling(prepared_flops_.value_or(0), device);
    };
    if (prepared_flops_ && std::ranges::none_of(devices, has_outgrown_interpreter)) return;
    prepared_flops_ = flops;
    on_devices_.clear();
    for (const Device& device : devices) {
        on_devices_.push_back(
            make_cuda_engine({compiled_->homotopy(), compiled_->program(), device, context.platform().kernel, flops}));
    }
} catch (const DeviceError& error) {
    fall_back_to_cpu(error, context);
}

Engines EnginePool::for_stage(std::uint64_t paths, const JobContext& context) {
    const Options& options = context.options();
    paths_so_far_ += static_cast<double>(paths);
    const double flops = std::max(expected_paths_, paths_so_far_) * typical_path_flops(compiled_->program());
    const double threads = context.threads().size();
    const bool is_large =
        flops > BackendTuning::kFlopsThatRepayADevice * threads &&
        static_cast<double>(paths) >= std::min(paths_so_far_, BackendTuning::kFewestDevicePaths * threads);
    Engines engines;
    if (needs_device(options) || (options.backend == Backend::automatic && is_large)) {
        prepare_devices(flops, context);
        for (const std::unique_ptr<Engine>& engine : on_devices_) engines.all.push_back(engine.get());
    }
    engines.are_on_devices = !engines.all.empty();
    if (engines.all.empty()) engines.all.push_back(&compiled_->host_engine(context.cancel_flag()));
    for (const Engine* engine : engines.all) context.note_fallback(engine->fallback());
    return engines;
}

}  // namespace pathwarp
