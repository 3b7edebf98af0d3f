// Lloyd descent: each vehicle takes a gradient step for its own cell, with a backtracking line search.
#pragma once

#include "coverage/model.hpp"
#include "solve/run.hpp"

namespace pathwarp {

/// Throws an InputError unless the start has distinct positions in the interval, one for each vehicle.
Descent descend(const CoverageModel& model, const std::vector<Rational>& start);

struct LloydOutcome {
    Descent descent;
    int starts = 1;
    /// By which share its cost is above the optimum; 0 if it is optimal.
    double excess = 0;
};

struct LloydSurvey {
    int starts = 0;
    int misses = 0;
    /// Where the random starts ended, by cost.
    std::vector<LloydOutcome> outcomes;
    /// From evenly spaced vehicles.
    LloydOutcome symmetric;
};

/// Sets descents from random starts and from a symmetric one beside the optimal cost.
LloydSurvey survey_lloyd(const CoverageModel& model, double optimum, int starts, Run& run);

}  // namespace pathwarp
