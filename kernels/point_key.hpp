// Projects a point to a number, so that sorting brings equal points together.
#pragma once

#include "kernels/arithmetic.hpp"

namespace pathwarp {

/// Moving coordinate i by d moves the key by at most kKeySlope d / (1 + |x_i|). Each `variant` is another projection.
constexpr double kKeySlope = 8;

PATHWARP_SHARED double point_key(const Complex<double>* point, int size, unsigned long long target, unsigned variant) {
    unsigned long long state = 0x9E3779B97F4A7C15ULL * (variant + 1);
    const auto next_weight = [&state] {
        state = (state ^ (state >> 29U)) * 0xBF58476D1CE4E5B9ULL + 1;
        return static_cast<double>(static_cast<int>(state >> 32U)) * 0x1p-31;
    };
    double key = 0;
    for (int i = 0; i < size; ++i) {
        const Complex<double> x = point[i];
        const double along_re = next_weight() * x.re;
        key += (along_re + next_weight() * x.im) / (1 + larger(x.re, -x.re) + larger(x.im, -x.im));
    }
    state += target;
    next_weight();
    return key + 8 * next_weight();
}

}  // namespace pathwarp
