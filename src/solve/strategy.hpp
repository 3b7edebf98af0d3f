// Chooses a start system, and follows its paths.
#pragma once

#include "algebra/system.hpp"
#include "solve/path_solver.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

/// Ends at which every isolated root of each subsystem appears as often as its multiplicity there.
/// An end's group is its subsystem.
std::vector<Endpoint> find_ends(const FactoredSystem& system, const VariableGroups& groups, const Demands& demands,
                                Run& run);

}  // namespace pathwarp
