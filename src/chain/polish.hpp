// From a placement near a local minimum to that minimum, by Newton's method on the tridiagonal Hessian.
#pragma once

#include "chain/objective.hpp"
#include "coverage/density.hpp"

namespace pathwarp {

/// The result is ascending, and costs no more than the start, up to rounding.
std::vector<double> polish(const Objective<double, Density>& objective, std::vector<double> start);

}  // namespace pathwarp
