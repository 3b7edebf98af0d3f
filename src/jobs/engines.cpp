#include "jobs/engines.hpp"

#include <algorithm>

#include "kernels/cuda/speed_model.hpp"
#include "track/sift.hpp"

namespace pathwarp {
namespace {

struct BackendTuning {
    /// The automatic back end takes a device for more work than this on each thread. Starting CUDA takes some tenths
    /// of a second, in which one core gets through about this much.
    static constexpr double kFlopsThatRepayADevice = 3e9;
    /// A later stage stays on the CPU unless it has this many paths for each thread, since a device takes far longer
    /// over one path.
    static constexpr double kFewestDevicePaths = 256;
    /// One core tracks with about this many flops a second in doubles, and with the second number of times as many in
    /// floats.
    static constexpr double kCoreFlops = 1e10;
    static constexpr double kCoreGainOfFloats = 1.7;
    /// A path that floats bring to a root still takes this share of its work in doubles.
    static constexpr double kShareOfDoubles = 0.15;
};

/// Most devices are far slower in doubles than in floats, and a few cores can then outrun them.
bool is_device_faster(double flops, double float_yield, const JobContext& context) {
    const auto seconds = [&](double in_floats, double in_doubles) {
        const double share = 1 - float_yield * (1 - BackendTuning::kShareOfDoubles);
        return flops * std::min(1 / in_floats + share / in_doubles, 1 / in_doubles);
    };
    const double cores = BackendTuning::kCoreFlops * context.threads().size();
    const double start = BackendTuning::kFlopsThatRepayADevice / BackendTuning::kCoreFlops;
    return std::ranges::any_of(context.devices(), [&](const Device& device) {
        return start + seconds(flops_per_second(device, true), flops_per_second(device, false)) <
               seconds(BackendTuning::kCoreGainOfFloats * cores, cores);
    });
}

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
            make_cuda_engine({compiled_->homotopy(), compiled_->program(), device, context.platform().kernel, flops,
                              context.cancel_flag(), &compiled_->certifier().program()}));
    }
} catch (const DeviceError& error) {
    fall_back_to_cpu(error, context);
}

bool EnginePool::is_enough_for_device(std::uint64_t paths, const JobContext& context) {
    return static_cast<double>(paths) >= BackendTuning::kFewestDevicePaths * context.threads().size();
}

Engines EnginePool::for_stage(std::uint64_t paths, const JobContext& context, double float_yield) {
    const Options& options = context.options();
    paths_so_far_ += static_cast<double>(paths);
    const double flops = std::max(expected_paths_, paths_so_far_) * typical_path_flops(compiled_->program());
    const double threads = context.threads().size();
    const bool is_large = flops > BackendTuning::kFlopsThatRepayADevice * threads &&
                          (static_cast<double>(paths) >= paths_so_far_ || is_enough_for_device(paths, context));
    Engines engines;
    if (needs_device(options) ||
        (options.backend == Backend::automatic && is_large && is_device_faster(flops, float_yield, context))) {
        prepare_devices(flops, context);
        for (const std::unique_ptr<Engine>& engine : on_devices_) engines.all.push_back(engine.get());
    }
    engines.are_on_devices = !engines.all.empty();
    if (engines.all.empty()) engines.all.push_back(&compiled_->host_engine(context.cancel_flag()));
    if (do_floats_pay(float_yield, engines.all.front()->floats_per_double()))
        engines.first_pass = TrackingPass::floats_first;
    return engines;
}

}  // namespace pathwarp
