// Splits a program for the two Newton steps of a tracker's cycle, which have the same time and parameters.
#pragma once

#include "slp/program.hpp"

namespace pathwarp {

/// Both programs have one layout, with cells between the constants and the temporaries for what the first keeps.
struct CyclePrograms {
    /// It computes no drifts, and keeps the results that do not depend on the point.
    Program first;
    /// It computes everything else, and must run after the first.
    Program second;
};

CyclePrograms split_for_cycle(const Program& program);

/// The floating-point operations of the evaluations and linear solves of one tracker cycle.
double cycle_flops(const Program& program);

}  // namespace pathwarp
