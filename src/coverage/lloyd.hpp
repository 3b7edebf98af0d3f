// Lloyd descent: each vehicle takes a gradient step for its own cell, with a backtracking line search.
// Lloyd, "Least squares quantization in PCM", 1982.
#pragma once

#include "coverage/model.hpp"
#include "jobs/outcome.hpp"
#include "runtime/context.hpp"

namespace pathwarp {

/// Throws an InputError unless the start has distinct positions in the interval, one for each free vehicle. Gives
/// nothing if it is cancelled.
std::optional<Descent> descend(const CoverageModel& model, const std::vector<Rational>& start,
                               const std::atomic<bool>* cancel = nullptr);

/// Sets descents from random starts and from a symmetric one beside the optimal cost. Gives nothing if the job is
/// cancelled before the symmetric one has ended.
Outcome<std::optional<LloydSurvey>> survey_lloyd(const CoverageModel& model, double optimum, int starts,
                                                 const Context& context);

}  // namespace pathwarp
