// Finds paths that may have run into each other, from a few bytes for each path.
#pragma once

#include <vector>

#include "kernels/sifting.hpp"
#include "track/endpoint.hpp"

namespace pathwarp {

/// A path with no regular root is compared at its last milestone: a path that jumped onto it has lost its own root.
struct Fingerprint : PointPrint {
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
        std::erase_if(open, [&](const Fingerprint& earlier) { return earlier.high() < next.low(); });
        for (const Fingerprint& earlier : open) {
            if (do_second_keys_match(earlier, next)) report(earlier, next);
        }
        open.push_back(next);
    }

private:
    std::vector<Fingerprint> open_roots_;
    std::vector<Fingerprint> open_milestones_;
};

}  // namespace pathwarp
