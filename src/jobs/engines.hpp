// Chooses the back end for the stages of one homotopy.
#pragma once

#include "jobs/job_context.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

struct Engines {
    /// There is one for each device, or else one for the CPU.
    std::vector<Engine*> all;
    bool are_on_devices = false;
    TrackingPass first_pass = TrackingPass::first;
};

/// Throws the error again if the options rule out the CPU, and else records it.
void fall_back_to_cpu(const DeviceError& error, const JobContext& context);

/// Makes engines on first use, and keeps them for later stages.
class EnginePool {
public:
    explicit EnginePool(std::shared_ptr<const CompiledHomotopy> compiled) : compiled_(std::move(compiled)) {}

    /// Announces how many paths all stages will have, which decides whether a device and a kernel are repaid.
    void expect(double paths) { expected_paths_ = std::max(expected_paths_, paths); }

    /// Whether a later stage has enough paths for a device, which takes far longer over each than the CPU does.
    static bool is_enough_for_device(std::uint64_t paths, const JobContext& context);

    /// Gives the engines for a stage with this many paths. Throws a DeviceError only if the options rule out the CPU.
    Engines for_stage(std::uint64_t paths, const JobContext& context, double float_yield = 0);

private:
    void prepare_devices(double flops, const JobContext& context);

    std::shared_ptr<const CompiledHomotopy> compiled_;
    double expected_paths_ = 0;
    double paths_so_far_ = 0;
    std::vector<std::unique_ptr<Engine>> on_devices_;
    /// The engines were made for this many operations, if that has been tried.
    std::optional<double> prepared_flops_;
};

}  // namespace pathwarp
