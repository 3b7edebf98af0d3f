// Puts placements in order of cost. Every method on the host names its optimum here, so they all break ties alike.
#pragma once

#include "coverage/model.hpp"
#include "jobs/outcome.hpp"
#include "roots/root.hpp"

namespace pathwarp {

/// A critical point of the scaled problem.
struct ScaledPlacement {
    std::vector<Rational> positions;
    Rational cost;
    CriticalKind kind = CriticalKind::minimum;
};

/// Fills in the optimum, the minimizers and the critical points. Costs within the share `tie` of each other are
/// equal, and then the rightmost placement comes first.
Coverage rank_placements(const Scaling& scaling, std::vector<ScaledPlacement> placements, double tie);

/// Whether a point is, to within rounding, real and ascending inside the interval.
bool may_be_placement(const Endpoint& end);

/// Ranks those roots of the gradient that are placements, and doubts a best one that cannot be the optimum.
/// `are_all_found` is false in a cancelled job, where an empty list needs no other explanation.
Outcome<Coverage> rank_roots(const CoverageModel& model, const std::vector<Root>& roots, bool are_all_found);

/// The cost of ascending positions in the problem's own units, correct to the last bit. The density is a polynomial.
double precise_cost(const CoverageModel& model, const std::vector<double>& positions);

}  // namespace pathwarp
