// The tracker's CPU driver for double-doubles and quad-doubles, along the real axis of s or around a circle.
#pragma once

#include "kernels/cpu/lanes.hpp"

namespace pathwarp {

/// One turn around s = 0 has this many samples, a milestone apart. The lanes also keep the one that closes it.
/// More would make the mean converge on a wider circle, and cost more steps.
constexpr int kSamplesPerTurn = 8;

/// One path's part in a job.
struct WideLeg {
    /// The path starts here, at 0 or a milestone. Off a circle, this becomes the last one that it passed accurately.
    double depth = 0;
    /// The path pauses at the first milestone from these depths on at which it grows, or does not.
    double pause_if_growing = __builtin_huge_val();
    double pause_if_finite = __builtin_huge_val();
    /// A path that has paused is still running.
    PathEnd end = PathEnd::running;
    bool is_growing = false;
    double cycles = 0;
};

/// A real number is stored as its limbs, and a complex one as its two parts. Each path has parameters of its own.
struct WideJob {
    enum class Task { descend, turn, polish };

    Task task;
    int limbs;
    /// Its queue has only the count of paths and the counter.
    LaneJob lanes;
    /// The square root of 1/2 follows the program's constants.
    const double* constants;
    WideLeg* legs;
    double* points;
    const double* parameters;
    /// Sample j of path k is number k (kSamplesPerTurn + 1) + j, and lies at s = radii[k] exp(2 pi i j /
    /// kSamplesPerTurn).
    const double* radii = nullptr;
    double* samples = nullptr;
    /// Newton's method polishes a sample until its relative correction is below the accuracy, or stops shrinking. The
    /// last correction is its error.
    double accuracy = 0;
    double* errors = nullptr;
};

/// `workspace` has room for every limb of every cell of every lane, aligned to 64 bytes.
using RunWideLanes = void(const WideJob& job, void* workspace);

PATHWARP_DECLARE_FOR_EACH_ISA(RunWideLanes, run_wide_lanes)

}  // namespace pathwarp
