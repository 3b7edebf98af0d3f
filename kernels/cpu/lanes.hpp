// The tracker's CPU driver, of which there is one build for each instruction set.
#pragma once

#include <atomic>

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/path_queue.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// Machine code that runs a program on the slots of one register's lanes.
using CompiledProgram = void (*)(void* slots);

struct LaneJob {
    Layout layout;
    const Instruction* code;
    int code_length;
    CompiledProgram compiled;  ///< null where the code is to be interpreted
    const double* constants;
    TrackSettings settings;
    PathQueue queue;
    const std::atomic<bool>* cancel;  ///< may be null
    /// Of every path.
    double start_depth = 0;
    /// What rounding took from the constants and the parameters; only for double-doubles.
    const double* constant_tails = nullptr;
    const Complex<double>* parameter_tails = nullptr;
};

/// Tracks paths until the queue is empty. `workspace` has room for every cell of every lane, aligned to 64 bytes.
using TrackLanes = void(const LaneJob& job, void* workspace);

PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, track_lanes)
/// The same in double-double, with twice the workspace.
PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, track_wide_lanes)

}  // namespace pathwarp
