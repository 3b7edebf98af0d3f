// Takes the roots of one generic instance to another, whose values have other sizes.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

struct MovedRoots {
    std::vector<Endpoint> roots;
    /// Whether the paths that doubles lose do lead to roots. Rounded to doubles, those would be no start for a path.
    bool needs_more_bits;
};

/// Gives the roots that arrive at these values. The tracker has the same system as `origin`, in other scales.
Outcome<MovedRoots> move_roots(const ScaledFamily& origin, GenericInstance generic, LineTracker& tracker,
                               const ExactPoint& values, const JobContext& context);

/// Gives `model` with these values and roots. If they are fewer than its own, monodromy looks for the others, and the
/// caller has to see whether that has helped. The summary has no doubts.
Outcome<GenericInstance> with_moved_roots(GenericInstance model, std::vector<Endpoint> roots, LineTracker& tracker,
                                          const ExactPoint& values, const JobContext& context);

}  // namespace pathwarp
