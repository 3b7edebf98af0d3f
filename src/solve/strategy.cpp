#include "solve/strategy.hpp"

#include "solve/trace.hpp"
#include "start/total_degree.hpp"

namespace pathwarp {

std::vector<Endpoint> find_ends(const FactoredSystem& system, const std::vector<std::vector<int>>& /*groups*/,
                                const Demands& demands, Run& run) {
    return trace(TotalDegreeRoute(system, run.random), demands, run);
}

}  // namespace pathwarp
