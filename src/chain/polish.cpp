#include "chain/polish.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace pathwarp {
namespace {

using Placement = std::vector<double>;

struct PolishTuning {
    /// This many steps are tried, taken or not. More help only at a degenerate minimum, where convergence is slow.
    static constexpr int kMostTrials = 300;
    /// The damping is a share of each row's scale. It starts at the least, which leaves Newton's step as it is, and
    /// goes to at least the second value after a failure. The polish gives up at the most.
    static constexpr double kLeastDamping = 1e-12;
    static constexpr double kDampingAfterFailure = 1e-8;
    static constexpr double kMostDamping = 1e6;
    /// A failure multiplies the damping by this, and a success divides it.
    static constexpr double kDampingFactor = 8;
    /// Costs that differ by less than this share count as equal, since rounding hides the gain of the last steps.
    static constexpr double kRounding = 1e-14;
};

/// Gives nothing if the damped Hessian is not positive definite, or the step would change the vehicles' order.
std::optional<Placement> damped_step(const Placement& p, const Tridiagonal<double>& hessian, double damping) {
    std::vector<double> pivots(p.size());
    std::vector<double> step(p.size());
    for (std::size_t i = 0; i < p.size(); ++i) {
        const double factor = i == 0 ? 0 : hessian.beside[i - 1] / pivots[i - 1];
        // A cell may have no mass, and its row must still get a positive pivot.
        const double scale = std::max({hessian.stiffness[i], -hessian.diagonal[i], 1e-290});
        pivots[i] = hessian.diagonal[i] + damping * scale - (i == 0 ? 0 : factor * hessian.beside[i - 1]);
        step[i] = -hessian.gradient[i] - (i == 0 ? 0 : factor * step[i - 1]);
        if (!(pivots[i] > 0)) return std::nullopt;
    }
    Placement next = p;
    for (std::size_t i = p.size(); i-- > 0;) {
        step[i] = (step[i] - (i + 1 == p.size() ? 0 : hessian.beside[i] * step[i + 1])) / pivots[i];
        next[i] += step[i];
    }
    if (!(next.front() >= -1 && next.back() <= 1) || !std::is_sorted(next.begin(), next.end())) return std::nullopt;
    return next;
}

double longest_move(const Placement& from, const Placement& to) {
    double longest = 0;
    for (std::size_t i = 0; i < from.size(); ++i) longest = std::max(longest, std::abs(to[i] - from[i]));
    return longest;
}

}  // namespace

std::vector<double> polish(const Objective<double, Density>& objective, std::vector<double> start) {
    constexpr double kLeastDamping = PolishTuning::kLeastDamping;
    constexpr double kRounding = PolishTuning::kRounding;
    Placement p = std::move(start);
    double cost = objective.cost(p);
    double damping = kLeastDamping;
    double last_move = HUGE_VAL;
    Tridiagonal<double> hessian = objective.hessian(p);
    for (int trial = 0; trial < PolishTuning::kMostTrials && damping < PolishTuning::kMostDamping; ++trial) {
        const std::optional<Placement> next = damped_step(p, hessian, damping);
        const double next_cost = next ? objective.cost(*next) : HUGE_VAL;
        if (!(next_cost <= cost * (1 + kRounding))) {
            damping = std::max(PolishTuning::kDampingFactor * damping, PolishTuning::kDampingAfterFailure);
            continue;
        }
        const double move = longest_move(p, *next);
        const bool is_noise = damping == kLeastDamping && move >= last_move / 2 && next_cost >= cost * (1 - kRounding);
        p = *next;
        if (move < 0x1p-52 || is_noise) break;
        last_move = damping == kLeastDamping ? move : HUGE_VAL;
        damping = std::max(damping / PolishTuning::kDampingFactor, kLeastDamping);
        cost = next_cost;
        hessian = objective.hessian(p);
    }
    return p;
}

}  // namespace pathwarp
