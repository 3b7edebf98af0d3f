// The inner loop of a rescue in double-double that takes one path at a time.
#pragma once

#include "endgame/precision.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// Does what interpret() does, with the processor's fused multiply-add where it has one.
void interpret_double_doubles(const Program& program, dd_real* slots);

}  // namespace pathwarp
