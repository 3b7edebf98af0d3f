// Solves a system of any shape: scales it, squares it up, and brings its roots back to the author's units.
#pragma once

#include "algebra/system.hpp"
#include "pathwarp/solve.hpp"
#include "solve/find_roots.hpp"

namespace pathwarp {

/// The system must have no parameters.
Solutions solve_system(const PolynomialSystem& system, Run& run);

/// The search for a system of any shape, whose equations are scaled and not zero. It may hold too few or too many.
RootSearch square_up(std::vector<Formula> equations, int variables, Random& random);

/// Everything but the point.
Solution describe_root(const Root& root);

/// Multiplies coordinate i by 2^exponents[i], and doubts the result if that leaves the range of a double.
Point unscale(Point point, const std::vector<int>& exponents, Run& run);

/// The real ones first, and then by coordinates.
bool is_listed_before(const Solution& first, const Solution& second);

}  // namespace pathwarp
