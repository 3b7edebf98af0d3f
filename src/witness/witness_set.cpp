#include "witness/witness_set.hpp"

#include <algorithm>

namespace pathwarp {

/// A path that jumps onto another component collides with none, so it shuns them, and floats are not tried.
PathOptions WitnessSet::path_options(Effort effort) const {
    const auto has_zero = [](const Endpoint& end) { return std::ranges::count(end.point, 0.0) > 0; };
    return {.caution = {.degree = equation_degree,
                        .allows_divergence = effort < Effort::full,
                        .has_zero_coordinate = std::ranges::any_of(points, has_zero),
                        .shuns_other_paths = !is_alone},
            .effort = effort,
            .most_deferring_paths = UINT64_MAX,
            .seeks_singular_ends = false,
            .confirms_divergence = false,
            .tries_floats = false};
}

}  // namespace pathwarp
