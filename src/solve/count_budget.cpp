#include "solve/count_budget.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

/// One core does about 2e9 of the count's operations in a second.
struct CountTuning {
    /// Any count gets this share of the work that the paths have taken. More slow down the jobs that are too large for
    /// it.
    static constexpr double kShareOfTracking = 0.005;
    /// A system with at most this many roots gets this much, even if doubles have settled every path.
    static constexpr double kFewRoots = 128;
    static constexpr double kSmallCount = 1e8;
    /// Where the paths' verdicts are weak, the count gets this much. More spare more jobs the endgame, or a doubt.
    static constexpr double kGenerous = 1e10;
    /// Where paths are open, it gets the first of these, and the second times the work of a path for each.
    static constexpr double kOpenPaths = 1e9;
    static constexpr double kEndgamePaths = 50;
    /// A basis for r roots seldom takes less than this times r^3, so a larger budget is not spent where it is hopeless.
    static constexpr double kLeastCost = 0.25;
    /// Lifting gets the first of these, in which it finishes most systems of up to 50 roots, and the second times the
    /// work of a path for each that is open. That is about what quad-doubles would take for them.
    static constexpr double kFirstLifting = 2e9;
    static constexpr double kQuadDoublePaths = 1000;
    /// The linear form alone lengthens the eliminants by about five bits for each root, which takes this many primes.
    static constexpr double kLeastPrimesPerRoot = 1.0 / 3;
    /// It gets this much before a result is declared short. More would keep users waiting longer for that doubt.
    static constexpr double kLastLifting = 6e10;
    /// Under an allowance, each try gets this many operations for one of the allowance's, or a fifth of its time.
    static constexpr double kShareOfAllowance = 0.02;
};

/// Estimates the work of one path in doubles: 60 cycles, each with two evaluations and two linear solves.
double path_work(const RootSearch& search) {
    const auto size = static_cast<double>(search.equations.size());
    double operations = 0;
    for (const Formula& equation : search.equations) operations += static_cast<double>(operation_count(equation.form));
    // The lanes do about eight floating-point operations in the time of one of the count's.
    return 60 * 2 * (12 * operations + 8 * size * size * size / 3) / 8;
}

}  // namespace

bool is_hopeless_count(std::size_t roots, double budget) {
    return CountTuning::kLeastCost * std::pow(roots, 3) > budget;
}

double generous_count_budget() { return CountTuning::kGenerous; }

double within_allowance(double budget, const Allowance* allowance) {
    return allowance == nullptr ? budget : std::min(budget, CountTuning::kShareOfAllowance * allowance->total());
}

double curve_count_budget() { return CountTuning::kOpenPaths; }

double coincidence_budget(std::size_t roots) {
    return is_hopeless_count(roots, CountTuning::kOpenPaths) ? 0 : CountTuning::kOpenPaths;
}

double last_lifting_budget() { return CountTuning::kLastLifting; }

/// A prime takes r^3 operations for r roots.
double least_lifting_cost(std::size_t roots) { return CountTuning::kLeastPrimesPerRoot * std::pow(roots, 4); }

double first_lifting_budget(const RootSearch& search, const Attempt& attempt) {
    const auto open = static_cast<double>(attempt.open_paths().size());
    return CountTuning::kFirstLifting + CountTuning::kQuadDoublePaths * path_work(search) * open;
}

double count_budget(const RootSearch& search, const Attempt& attempt) {
    const double path = path_work(search);
    const auto roots = static_cast<double>(attempt.regular_ends());
    const auto open = static_cast<double>(attempt.open_paths().size());
    double worth = roots <= CountTuning::kFewRoots ? CountTuning::kSmallCount : 0;
    if (open > 0 || attempt.has_singular_end())
        worth = CountTuning::kOpenPaths + CountTuning::kEndgamePaths * path * open;
    const bool may_be_nearly_degenerate =
        !attempt.caution().trusts_growth() && (open > 0 || attempt.has_singular_end());
    if (may_be_nearly_degenerate || attempt.has_weak_divergence() || attempt.counts().failed > 0)
        worth += CountTuning::kGenerous;
    if (is_hopeless_count(attempt.regular_ends(), worth)) worth = 0;
    return std::max(worth, CountTuning::kShareOfTracking * path * static_cast<double>(attempt.counts().tracked));
}

}  // namespace pathwarp
