// Tracks the generic roots to a block of instances, and tries again, by cheap means, where an instance is short.
#pragma once

#include "family/generic_instance.hpp"

namespace pathwarp {

struct TrackedInstance {
    /// They are regular, and proved distinct.
    std::vector<Endpoint> roots;
    /// If the instance is short, the straight paths from these generic roots have not led to roots of their own.
    std::vector<std::size_t> lost_paths;
};

/// Paths that fail leave no doubt, because the caller sees which instances are short.
Outcome<std::vector<TrackedInstance>> track_instances(LineTracker& tracker, const GenericInstance& generic,
                                                      std::span<const ExactPoint> instances, const JobContext& context);

}  // namespace pathwarp
