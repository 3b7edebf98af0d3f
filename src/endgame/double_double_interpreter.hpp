// The inner loop of nearly every rescue.
#pragma once

#include "endgame/precision.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// Does what interpret() does, with the processor's fused multiply-add where it has one.
void interpret_double_doubles(const Program& program, dd_real* slots);

}  // namespace pathwarp
