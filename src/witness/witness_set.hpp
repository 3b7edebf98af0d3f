// Witness points as regular roots of one square system, so that they can be refined and moved.
#pragma once

#include "slp/homotopy.hpp"
#include "track/path_solver.hpp"
#include "witness/slices.hpp"

namespace pathwarp {

/// Gives the effort that follows so many setbacks.
inline Effort effort_after(int setbacks) { return std::min(static_cast<Effort>(setbacks), Effort::full); }

/// The points are in the scaled unknowns. The author's come first, then the reciprocals, and then any multipliers that
/// deflation has added.
struct WitnessSet {
    /// Gives the options for moving its points, of which every path must arrive.
    PathOptions path_options(Effort effort) const;

    Slice slice;
    int multiplicity = 1;
    std::vector<Endpoint> points = {};
    /// This is a moving_slice_homotopy. It is null if no system was found that has the points as regular roots.
    std::shared_ptr<const Homotopy> homotopy = nullptr;
    /// This is the highest of the equations.
    int equation_degree = 1;
    /// Whether the points are all those of one irreducible component.
    bool is_confirmed = false;
    /// Whether the homotopy has no other paths than theirs.
    bool is_alone = false;
};

}  // namespace pathwarp
