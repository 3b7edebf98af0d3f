// The tracker's CPU driver, of which there is one build for each instruction set.
#pragma once

#include <atomic>

#include "kernels/cpu/instruction_set.hpp"
#include "kernels/path_queue.hpp"
#include "slp/instruction.hpp"

namespace pathwarp {

/// Machine code that runs a program on the slots of one register's lanes.
using CompiledProgram = void (*)(void* slots);

/// One turn around s = 0 has this many samples, a milestone apart. The lanes also keep the one that closes it.
/// More would make the mean converge on a wider circle, and cost more steps.
constexpr int kSamplesPerTurn = 8;

/// Sample j of path k is number k (kSamplesPerTurn + 1) + j, and lies at s = radius exp(2 pi i j / kSamplesPerTurn).
struct LaneCircle {
    double radius;
    /// Newton's method polishes a sample until its relative correction is this small, or stops shrinking.
    double accuracy;
    Complex<double>* heads;
    Complex<double>* tails;
    /// Each sample gets the length of its last correction.
    double* errors;
};

struct LaneJob {
    Layout layout;
    const Instruction* code;
    int code_length;
    /// The code is interpreted if this is null.
    CompiledProgram compiled;
    const double* constants;
    TrackSettings settings;
    PathQueue queue;
    /// This is null if the job cannot be cancelled.
    const std::atomic<bool>* cancel;
    /// Every path of the queue starts at this depth.
    double start_depth = 0;
    /// Only double-doubles use these, which are the exact constants, parameters and points less the rounded ones.
    const double* constant_tails = nullptr;
    const Complex<double>* parameter_tails = nullptr;
    Complex<double>* point_tails = nullptr;
    /// If this is set, double-doubles take each path once around the circle. The program needs a complex s.
    const LaneCircle* circle = nullptr;
};

/// Tracks paths until the queue is empty. `workspace` has room for every cell of every lane, aligned to 64 bytes.
using TrackLanes = void(const LaneJob& job, void* workspace);

PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, track_lanes)
/// This does the same in double-double, and needs twice the workspace.
PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, track_wide_lanes)
/// This polishes the samples that the paths have left on the circle. The queue's counter runs over the samples.
PATHWARP_DECLARE_FOR_EACH_ISA(TrackLanes, polish_wide_lanes)

}  // namespace pathwarp
