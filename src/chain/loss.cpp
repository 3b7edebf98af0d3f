#include "chain/loss.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/rounded_polynomial.hpp"

namespace pathwarp {
namespace {

/// Any values give a true bound. Finer steps give a smaller slack, and take longer.
struct SlackTuning {
    /// The distances from a vehicle are cut into stretches, each of which ends this many times as far as it starts.
    static constexpr double kDistanceRatio = 1.125;
    /// The factor b falls by this ratio from one trial to the next, until b cost is this share of the best bound.
    static constexpr double kFactorRatio = 1.25;
    static constexpr double kNegligibleShare = 1e-3;
};

}  // namespace

Loss::Loss(const Polynomial& exact) : coefficients_(rounded_coefficients<double>(exact)) {}

double Loss::magnitude(double distance) const {
    double sum = 0;
    for (int n = degree(); n >= 0; --n) sum = sum * distance + std::abs(coefficients_[n]);
    return sum;
}

// The moments have the density's errors. A coefficient and its product add 2u, and the sum of degree / 2 terms adds
// as many u, all as shares of the integral of |L|.
Enclosure Loss::integrate(const Density& density, double vehicle, double from, double to) const {
    const auto [low, high] = std::minmax(from, to);
    Moments moments;
    density.moments(vehicle, low, high, std::span(moments).first(coefficients_.size()));
    double value = 0;
    double terms = 0;
    for (int n = 2; n <= degree(); n += 2) {
        value += coefficients_[n] * moments[n];
        terms += std::abs(coefficients_[n] * moments[n]);
    }
    const Density::Accuracy accuracy = density.accuracy(high - low, degree());
    const double farthest = std::max(vehicle - low, high - vehicle);
    const double error = (accuracy.relative + (degree() + 4) * kRoundoff) * terms +
                         accuracy.absolute * (high - low) * magnitude(farthest);
    return {value, kErrorMargin * error + kUnderflowError};
}

// No optimal vehicle stands at an end, so the derivative of its cell's cost is zero. By Taylor's theorem the cost then
// rises by at most reach^2 / 2 times the integral of C(|y|) density, where C(y) bounds L'' up to y + reach. For any
// b >= 0, let a be the largest value of C - b L. Then that integral is at most a mass + b cost.
double Loss::slack(double reach, double mass, double cost) const {
    // Both sums below have fewer than 40 roundings, so moving each term by 90u makes them true bounds.
    constexpr double kShift = 90 * kRoundoff;
    struct Stretch {
        double least_loss = 0;
        double most_curvature = 0;
    };
    std::vector<Stretch> stretches;
    for (double near = 0, far = reach; near < 2; near = std::exchange(far, far * SlackTuning::kDistanceRatio)) {
        Stretch& next = stretches.emplace_back();
        for (int n = 2; n <= degree(); n += 2) {
            const double coefficient = coefficients_[n];
            next.least_loss += (coefficient - kShift * std::abs(coefficient)) * std::pow(near, n);
            next.most_curvature +=
                (1 + kShift) * n * (n - 1) * std::max(0.0, coefficient) * std::pow(std::min(far, 2.0) + reach, n - 2);
        }
        // A loss that may have underflowed counts as zero.
        if (next.least_loss < kUnderflowError) next.least_loss = 0;
    }
    double least = stretches.back().most_curvature * mass;
    for (double b = least / cost; degree() > 2 && b * cost > SlackTuning::kNegligibleShare * least;
         b /= SlackTuning::kFactorRatio) {
        double a = 0;
        for (const auto& [loss, curvature] : stretches) a = std::max(a, curvature - b * loss);
        least = std::min(least, a * mass + b * cost);
    }
    return (1 + kShift) * reach * reach / 2 * least + kUnderflowError;
}

}  // namespace pathwarp
