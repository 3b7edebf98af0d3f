#include "roots/clusters.hpp"

#include <algorithm>

#include "kernels/point_key.hpp"

namespace pathwarp {

std::vector<Cluster> gather_clusters(std::vector<Endpoint> ends) {
    std::vector<std::pair<double, std::size_t>> keyed;
    for (std::size_t k = 0; k < ends.size(); ++k) {
        keyed.emplace_back(point_key(cells_of(ends[k].point), static_cast<int>(ends[k].point.size()), 0, 0), k);
    }
    std::sort(keyed.begin(), keyed.end());
    // Ends whose keys are further apart than this are not compared. Singular ends are accurate to 2^-52 at least.
    constexpr double kSameKey = 1e-10;
    std::vector<Cluster> clusters;
    std::vector<double> keys;
    for (const auto& [key, index] : keyed) {
        std::size_t found = clusters.size();
        for (std::size_t c = clusters.size(); c-- > 0 && keys[c] > key - kSameKey;) {
            if (may_coincide(clusters[c].front(), ends[index])) found = c;
        }
        if (found == clusters.size()) {
            clusters.emplace_back();
            keys.push_back(key);
        }
        clusters[found].push_back(std::move(ends[index]));
    }
    return clusters;
}

}  // namespace pathwarp
