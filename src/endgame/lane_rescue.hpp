// The rescue of many paths at once, in vector lanes of double-doubles: they go on from milestone to milestone, and
// around s = 0 at each. Where an end is needed to more bits than that gives, MPFR only polishes the loop's samples.
#pragma once

#include <optional>

#include "endgame/rescue.hpp"
#include "kernels/cpu/instruction_set.hpp"

namespace pathwarp {

/// The tasks must have one program and one caution. Gives nothing for a path that the lanes cannot settle.
std::vector<std::optional<Rescue>> rescue_in_lanes(std::span<const RescueTask> tasks, InstructionSet instruction_set);

}  // namespace pathwarp
