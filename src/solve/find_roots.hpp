// Finds the isolated roots of a square system whose variables are scaled, and tries again while they are in doubt.
#pragma once

#include "algebra/system.hpp"
#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "roots/root.hpp"

namespace pathwarp {

struct RootSearch {
    /// None may be zero.
    std::vector<Formula> equations = {};
    /// If not empty, the equations are random combinations of these, and only roots of these count.
    std::vector<Polynomial> originals = {};
    /// A multihomogeneous start takes these groups of variables, or searches for some if there are none.
    VariableGroups groups = {};
    /// Caps the height that sets the Caution, where the equations' own would overstate it.
    std::optional<int> height = {};
    /// These are as in PathOptions. Singular roots are always kept.
    std::function<bool(const Endpoint&)> keeps = {};
    std::function<bool(const Endpoint&)> needs_exact = {};
};

/// Returns each root once, in an order that depends only on the system, the seed and the stage's name.
Outcome<std::vector<Root>> find_roots(const RootSearch& search, const JobContext& context);

}  // namespace pathwarp
