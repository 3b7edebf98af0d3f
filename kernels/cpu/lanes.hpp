// The tracker's CPU driver, of which there is one build for each instruction set.
#pragma once

#include <atomic>

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/path_queue.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// Machine code that runs a program on the slots of one register's lanes.
using CompiledProgram = void (*)(void* slots);

struct LaneCode {
    const Instruction* instructions;
    int length;
    /// The instructions are interpreted if this is null.
    CompiledProgram compiled;
};

struct LaneJob {
    Layout layout;
    /// These run for the first and the second Newton step of a cycle. Only the second has to give the drifts.
    LaneCode first_code;
    LaneCode second_code;
    /// This is null for a band.
    const int* sparse_table;
    const double* constants;
    TrackSettings settings;
    PathQueue queue;
    /// This is null if the job cannot be cancelled.
    const std::atomic<bool>* cancel;
};

/// Tracks paths until the queue is empty. `workspace` has room for every cell of every lane, aligned to 64 bytes.
using TrackLanes = void(const LaneJob& job, void* workspace);

PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, track_lanes)
PATHWARP_DECLARE_IN_EACH_ISA(namespace floats { TrackLanes track_lanes; })

}  // namespace pathwarp
