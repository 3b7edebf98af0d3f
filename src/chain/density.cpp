#include "chain/density.hpp"

#include <algorithm>
#include <cmath>

namespace pathwarp {

std::pair<double, double> bulk_of(const Density& density) {
    const auto mass = [&](double from, double to) {
        double result = 0;
        density.moments(from, std::min(from, to), std::max(from, to), {&result, 1});
        return result;
    };
    const double tail = 1e-4 * mass(-1, 1);
    const auto end = [&](double outer) {
        double inside = outer;
        for (double step = -outer; std::abs(step) > 1e-12; step /= 2)
            inside += mass(outer, inside + step) < tail ? step : 0;
        return inside;
    };
    return {end(-1), end(1)};
}

}  // namespace pathwarp
