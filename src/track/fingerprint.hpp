// Finds paths that may have run into each other, from a few bytes for each path.
#pragma once

#include <vector>

#include "track/endpoint.hpp"

namespace pathwarp {

/// Two paths at one point have keys within the sum of their tolerances, so other roots are proved distinct.
/// A path with no regular root is compared at its last milestone: a path that jumped onto it has lost its own root.
struct Fingerprint {
    double low() const { return key - tolerance; }

    double key;
    float second_key;
    float tolerance;
    std::uint32_t path;
    EndKind kind;
    bool rescued;
};

Fingerprint fingerprint_of_root(const Endpoint& root);
Fingerprint fingerprint_of_milestone(const Endpoint& end, std::span<const std::complex<double>> point, double depth);

inline bool comes_before(const Fingerprint& first, const Fingerprint& second) {
    return std::pair(first.low(), first.path) < std::pair(second.low(), second.path);
}

/// Takes fingerprints in order, and reports each pair that matches.
class MatchFinder {
public:
    template <class Report>
    void add(const Fingerprint& next, Report report) {
        std::vector<Fingerprint>& open = next.kind == EndKind::regular ? open_roots_ : open_milestones_;
        std::erase_if(open, [&](const Fingerprint& earlier) { return earlier.key + earlier.tolerance < next.low(); });
        for (const Fingerprint& earlier : open) {
            const float rounding = 0x1p-22F * std::abs(next.second_key);
            const float tolerance = earlier.tolerance + next.tolerance + rounding;
            if (std::abs(earlier.second_key - next.second_key) <= tolerance) report(earlier, next);
        }
        open.push_back(next);
    }

private:
    std::vector<Fingerprint> open_roots_;
    std::vector<Fingerprint> open_milestones_;
};

}  // namespace pathwarp
