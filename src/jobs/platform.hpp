// What a job runs on, beyond what Options can say. Only the command, the tests and the benchmark choose it.
#pragma once

#include "jobs/ranks.hpp"
#include "kernels/cpu/instruction_set.hpp"
#include "kernels/cuda/devices.hpp"

namespace pathwarp {

struct Platform {
    /// Whether this process reads the input, keeps the checkpoint and has the result.
    bool is_leader() const { return ranks == nullptr || ranks->rank() == 0; }
    /// How many of the job's processes share this machine.
    int local_processes() const { return ranks == nullptr ? 1 : ranks->local_count(); }

    InstructionSet instruction_set = best_instruction_set();
    KernelChoice kernel = KernelChoice::automatic;
    /// Without this, a job does what one would that is too large for an exact count.
    bool counts_roots = true;
    /// Without this, every path is tracked in doubles from its start.
    bool tries_floats = true;
    /// It is null for a process that works alone.
    Ranks* ranks = nullptr;
};

}  // namespace pathwarp
