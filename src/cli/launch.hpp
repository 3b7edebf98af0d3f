// Runs a command alone, or as one of the ranks that mpirun or srun has started.
#pragma once

#include <functional>

#include "jobs/ranks.hpp"

namespace pathwarp {

/// Calls `command` with the ranks, or with null if there is only one, and turns its exceptions into a message and an
/// exit status. Only rank 0 prints, heeds signals, and has a status other than 0.
int launch(const std::function<int(Ranks*)>& command);

/// As read_file. Only rank 0 needs to see the file.
std::string read_shared_file(const std::string& path, Ranks* ranks);

inline bool is_leader(const Ranks* ranks) { return ranks == nullptr || ranks->rank() == 0; }

}  // namespace pathwarp
