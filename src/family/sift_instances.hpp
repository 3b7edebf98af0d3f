// Tracks a family's generic roots to many instances whose values need no exact arithmetic, and keeps the ascending
// ones.
#pragma once

#include <functional>

#include "algebra/real_types.hpp"
#include "family/parameter_family.hpp"

namespace pathwarp {

/// Takes one chunk of instances from its values to its results. Threads have one each.
class InstanceChunk {
public:
    virtual ~InstanceChunk() = default;

    /// Gives the real values of those among the instances that it wants tracked, one instance after another.
    virtual std::vector<dd_real> choose(std::size_t first, std::size_t count) = 0;
    /// The paths are those of the chosen instances, in the scaled unknowns. Any root that was dropped is proved
    /// distinct from all other proved ones of its instance. Tells how many instances it has settled.
    virtual std::size_t take(const SiftedPaths& paths) = 0;
};

/// The family must be real. The summary counts the paths of the settled instances.
Summary sift_instances(const ParameterFamily& family, LineTracker& tracker, std::size_t instances,
                       const std::function<std::unique_ptr<InstanceChunk>()>& make_chunk, const JobContext& context);

}  // namespace pathwarp
