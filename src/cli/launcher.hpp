// What a launcher such as mpirun or srun tells its processes through their environment.
#pragma once

#include <optional>
#include <string>

namespace pathwarp {

struct Launcher {
    /// This variable has shown it.
    std::string variable;
    /// How many processes it has started. A launcher that only speaks PMIx does not say.
    std::optional<long> processes;
    /// Whether it gives MPI any means to find the other processes.
    bool has_process_interface = true;
    /// Open MPI's launcher binds processes to cores unless it is told not to.
    bool binds_by_default = false;
};

/// Gives nothing if the process was started directly.
std::optional<Launcher> find_launcher();

}  // namespace pathwarp
