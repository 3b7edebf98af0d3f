// Finds the isolated roots of a square system whose variables are scaled.
#pragma once

#include "algebra/system.hpp"
#include "track/path_solver.hpp"

namespace pathwarp {

struct Root {
    /// Of one of the paths that end at it.
    Endpoint end;
    int multiplicity = 1;
    /// The highest among its paths.
    int winding = 1;
    bool is_real = false;
    /// Proved to exist, to be regular and distinct from the other roots, and to be real or not.
    bool is_certified = false;
};

struct RootSearch {
    /// None may be zero.
    std::vector<Formula> equations = {};
    /// If not empty, the equations are random combinations of these, and only roots of these count.
    std::vector<Polynomial> originals = {};
    /// Groups of variables for a multihomogeneous start; found if empty.
    VariableGroups groups = {};
    /// Caps the height that sets the Caution, where the equations' own would overstate it.
    std::optional<int> height = {};
    /// As in PathOptions. Singular roots are always kept.
    std::function<bool(const Endpoint&)> keeps = {};
    std::function<bool(const Endpoint&)> needs_exact = {};
};

/// Each root once, in an order that depends only on the system and the seed.
std::vector<Root> find_roots(const RootSearch& search, Run& run);

}  // namespace pathwarp
