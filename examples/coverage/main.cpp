// The best places for three vehicles when demand has two peaks.
#include <cmath>
#include <cstdio>
#include <pathwarp/pathwarp.hpp>

int main() {
    const pathwarp::Coverage best = pathwarp::cover({.density = "x^2 - x^4", .interval = {-1, 1}, .vehicles = 3});
    for (const double position : best.positions) std::printf("%.9f\n", position);
    return best.report.complete() && std::abs(best.cost - 3.307821463e-3) < 1e-12 ? 0 : 1;
}
