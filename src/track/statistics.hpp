// Counts and times of tracking, which the planner, the benchmark and the tests read.
#pragma once

#include <cstdint>

#include "endgame/rescue.hpp"
#include "pathwarp/options.hpp"
#include "slp/cycle.hpp"

namespace pathwarp {

struct Statistics {
    std::uint64_t regular_ends = 0;
    std::uint64_t rescued_regular_ends = 0;
    /// The first number includes the second.
    std::uint64_t cycles = 0;
    std::uint64_t float_cycles = 0;
    /// Only the evaluations and linear solves of the tracking loop count, as the CPU does them.
    double flops = 0;
    /// The search for mixed cells is the only start that is timed.
    double starting_seconds = 0;
    double tracking_seconds = 0;
    double proving_seconds = 0;
    double rescuing_seconds = 0;
};

Statistics& operator+=(Statistics& total, const Statistics& part);
PathCounts& operator+=(PathCounts& total, const PathCounts& part);

/// Counts paths by how they ended.
struct Tally {
    void count(EndKind kind, bool rescued);

    PathCounts counts;
    std::uint64_t regular = 0;
    std::uint64_t rescued_regular = 0;
    std::uint64_t rescued_diverged = 0;
};

/// The cycle_flops of the CPU, which does not repeat in the second Newton step what does not depend on the point.
double cpu_cycle_flops(const Program& program);

/// Estimates the floating-point operations of one path before any has been tracked.
double typical_path_flops(const Program& program);

}  // namespace pathwarp
