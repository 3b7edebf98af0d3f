// What the work on a family may take beyond tracking in doubles.
#pragma once

#include "jobs/job_context.hpp"
#include "runtime/allowance.hpp"

namespace pathwarp {

struct FamilyBudgetTuning {
    /// The rescues of one instance may take this many operations, which is five to ten seconds of one core, or the
    /// second number times the work of its generic roots' paths.
    static constexpr double kLeastAllowance = 1e11;
    static constexpr double kAllowanceOfPath = 30;
    /// They get only this share of the first number where singular roots are left aside anyway.
    static constexpr double kShareForRegularRoots = 0.25;
    /// A start system is tried on an instance only if its paths take at most this many operations in doubles.
    static constexpr double kMostFreshFlops = 2e10;
};

/// A checkpoint of version 1 has the records of unlimited work.
inline double budget_factor(const JobContext& context) {
    return context.options().verify || context.follows_version_1() ? HUGE_VAL : context.options().budget;
}

/// The operations for one solve at a budget of 1. `flops` is the work of its paths in doubles.
inline double usual_allowance(double flops, bool is_regular_only) {
    const double least =
        FamilyBudgetTuning::kLeastAllowance * (is_regular_only ? FamilyBudgetTuning::kShareForRegularRoots : 1);
    return std::max(least, FamilyBudgetTuning::kAllowanceOfPath * flops);
}

inline Allowance instance_allowance(double flops, bool is_regular_only, const JobContext& context) {
    return Allowance(budget_factor(context) * usual_allowance(flops, is_regular_only));
}

/// Every rank and every resumed run gets the same answer. It may be asked once in a stage.
inline bool has_run_out(const Allowance& allowance, const JobContext& stage) {
    return std::isfinite(allowance.total()) && stage.stage("budget").agree_on(is_spent(&allowance) ? 1 : 0) > 0;
}

}  // namespace pathwarp
