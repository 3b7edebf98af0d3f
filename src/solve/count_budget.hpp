// How many operations an exact count is worth. The answer depends on the system and on how its paths have ended, and
// not on the machine.
#pragma once

#include "solve/attempt.hpp"

namespace pathwarp {

/// Whether so many roots can hardly be counted within the budget.
bool is_hopeless_count(std::size_t roots, double budget);

/// The budget where the paths' own verdicts are weak, before any path is known.
double generous_count_budget();

/// What it is worth to check that a curve is there, which the paths have shown.
double curve_count_budget();

/// What it is worth to check so many roots, if some were merged or seem to satisfy further equations.
double coincidence_budget(std::size_t roots);

/// Cuts one budget down to a share of the allowance, if there is one.
double within_allowance(double budget, const Allowance* allowance);

double count_budget(const RootSearch& search, const Attempt& attempt);

/// What lifting the roots may take before the open paths go on in quad-doubles.
double first_lifting_budget(const RootSearch& search, const Attempt& attempt);

/// What it may take as the last resort.
double last_lifting_budget();

/// What it seldom takes less than for so many roots, however short the coefficients are.
double least_lifting_cost(std::size_t roots);

}  // namespace pathwarp
