// Gathers the ends that lie at one point.
#pragma once

#include "track/endpoint.hpp"

namespace pathwarp {

/// Its ends may belong to any subsystems.
using Cluster = std::vector<Endpoint>;

std::vector<Cluster> gather_clusters(std::vector<Endpoint> ends);

}  // namespace pathwarp
