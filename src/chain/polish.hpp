// From a placement near a local minimum to that minimum, by Newton's method on the tridiagonal Hessian.
// The damping is that of Marquardt, "An algorithm for least-squares estimation of nonlinear parameters", 1963.
#pragma once

#include "chain/density.hpp"
#include "chain/objective.hpp"

namespace pathwarp {

/// The result is ascending, and costs no more than the start, up to rounding.
std::vector<double> polish(const Objective<double, Density>& objective, std::vector<double> start);

}  // namespace pathwarp
