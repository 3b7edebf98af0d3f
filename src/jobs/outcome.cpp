#include "jobs/outcome.hpp"

#include <algorithm>

namespace pathwarp {

Summary& Summary::operator+=(const Summary& later) {
    paths += later.paths;
    rescued_diverged += later.rescued_diverged;
    resumed_paths += later.resumed_paths;
    has_used_device = has_used_device || later.has_used_device;
    if (later.start_system) start_system = later.start_system;
    if (later.completeness) dimension = later.dimension;
    completeness = std::max(completeness, later.completeness);
    doubts.insert(doubts.end(), later.doubts.begin(), later.doubts.end());
    statistics += later.statistics;
    return *this;
}

void Summary::limit_doubts_to(Doubt::Scope scope, std::size_t index) {
    for (Doubt& doubt : doubts) {
        doubt.scope = scope;
        doubt.index = index;
    }
}

}  // namespace pathwarp
