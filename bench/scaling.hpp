// What several workers gain over one. Runs alternate, since the speed of a shared machine drifts.
#pragma once

#include <algorithm>
#include <vector>

namespace pathwarp::bench {

struct ScalingPair {
    double seconds_of_one;
    double seconds_of_all;
    double speed_up;
};

/// `time(count)` gives the seconds of one run. Returns the pair with the median speed-up.
template <class Time>
ScalingPair measure_scaling(int pairs, int workers, const Time& time) {
    std::vector<ScalingPair> all(pairs);
    for (ScalingPair& pair : all) {
        pair.seconds_of_one = time(1);
        pair.seconds_of_all = time(workers);
        pair.speed_up = pair.seconds_of_one / pair.seconds_of_all;
    }
    std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.speed_up < b.speed_up; });
    return all[pairs / 2];
}

}  // namespace pathwarp::bench
