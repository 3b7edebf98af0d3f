// The regenerative cascade. The rows of one dimension vanish on more than the system does, and meet the slice at
// regular points that are no solutions. Every lower component lies on the rows' extra part, so those points lead to the
// next lower witness points, and no path starts on a higher component.
#pragma once

#include "jobs/track_paths.hpp"
#include "roots/vanishing.hpp"
#include "witness/slices.hpp"

namespace pathwarp {

struct NonSolutions {
    /// Picks the regular ends at which some equation does not vanish. The others must have their exact points.
    static NonSolutions among(const Outcome<std::vector<Endpoint>>& ends, const std::vector<Polynomial>& equations,
                              const Caution& caution);

    std::vector<Endpoint> points;
    /// Whether every path had a verdict that needs no count, so that none of these is missing.
    bool are_all = false;
};

/// The points lie on the slice and on all rows but the last. This replaces the slice's last hyperplane by the last row,
/// and returns what track_paths does.
Outcome<std::vector<Endpoint>> regenerate_row(const std::vector<Formula>& rows, const Slice& slice,
                                              const std::vector<Endpoint>& points, const PathOptions& options,
                                              const JobContext& context);

}  // namespace pathwarp
