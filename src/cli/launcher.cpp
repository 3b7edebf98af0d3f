#include "cli/launcher.hpp"

#include <cstdlib>

namespace pathwarp {
namespace {

bool is_defined(const char* variable) { return std::getenv(variable) != nullptr; }

Launcher counted_by(const char* variable) { return {variable, std::atol(std::getenv(variable))}; }

}  // namespace

// The innermost launcher comes first, since mpirun may itself run in a step of Slurm.
std::optional<Launcher> find_launcher() {
    if (is_defined("OMPI_COMM_WORLD_SIZE")) {
        Launcher launcher = counted_by("OMPI_COMM_WORLD_SIZE");
        launcher.binds_by_default = true;
        return launcher;
    }
    for (const char* variable : {"PMI_SIZE", "MV2_COMM_WORLD_SIZE"}) {
        if (is_defined(variable)) return counted_by(variable);
    }
    if (is_defined("SLURM_STEP_NUM_TASKS")) {
        Launcher launcher = counted_by("SLURM_STEP_NUM_TASKS");
        launcher.has_process_interface = is_defined("PMIX_RANK") || is_defined("PMI_RANK") || is_defined("PMI_FD");
        return launcher;
    }
    if (is_defined("PMIX_RANK")) return Launcher{"PMIX_RANK", std::nullopt};
    return std::nullopt;
}

}  // namespace pathwarp
