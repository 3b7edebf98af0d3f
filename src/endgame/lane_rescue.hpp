// The rescue of many paths at once, in vector lanes: they go on from milestone to milestone, and around s = 0 at each.
// A path takes double-doubles for as long as they do, and then quad-doubles.
#pragma once

#include <optional>

#include "endgame/rescue.hpp"
#include "kernels/cpu/instruction_set.hpp"

namespace pathwarp {

struct LaneRescueOptions {
    InstructionSet instruction_set;
    bool may_take_quad_doubles = true;
    /// Without this, no loop is made around a path that stays finite.
    bool seeks_singular_ends = true;
    /// Without this, a path that only grows is left unsettled, however steadily it does so, and none fails.
    bool is_final = true;
};

/// The tasks must have one program and one caution. Gives nothing for a path that the lanes cannot settle.
std::vector<std::optional<Rescue>> rescue_in_lanes(std::span<const RescueTask> tasks, const LaneRescueOptions& options);

}  // namespace pathwarp
