// Breaks a witness set up into its irreducible components. A loop of the slice leads from a witness point to another
// of the same component, and the trace test tells when a group is whole.
#pragma once

#include "witness/sliced_system.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

/// Gives a set for each group. Those that are not confirmed leave a doubt, and are left out if the job is cancelled.
Outcome<std::vector<WitnessSet>> break_up(const SlicedSystem& system, WitnessSet set, const JobContext& context);

}  // namespace pathwarp
