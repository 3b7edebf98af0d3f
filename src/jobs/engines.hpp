// Chooses the back end for one stage.
#pragma once

#include "jobs/job_context.hpp"

namespace pathwarp {

struct Engines {
    /// There is one for each device, or else one for the CPU.
    std::vector<std::unique_ptr<Engine>> all;
    bool are_on_devices = false;
};

/// The program must outlive the engines. Throws a DeviceError only if the options rule out the CPU.
Engines make_engines(const Homotopy& homotopy, const Program& program, std::uint64_t paths, const JobContext& context);

}  // namespace pathwarp
