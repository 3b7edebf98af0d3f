// Chooses the instance from which a family's generic roots are best reached, and solves it.
#pragma once

#include "family/parameter_family.hpp"

namespace pathwarp {

/// `magnitudes` has one positive number for each parameter, or is empty for ones. The summary has no doubts, since they
/// show in the instances.
Outcome<ParameterFamily> solve_family(PolynomialSystem system, std::vector<double> magnitudes, GenericSearch how,
                                      const JobContext& context);

}  // namespace pathwarp
