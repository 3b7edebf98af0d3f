// Finds the roots of a system with irrational constants, and claims of them only what holds for the true values.
#pragma once

#include "solve/find_roots.hpp"
#include "solve/rounded_coefficients.hpp"

namespace pathwarp {

/// An irrational number of moderate size is as unlikely to be near a special value as a short one. So the height comes
/// from the rational numbers that the system is made of, and from the sizes of the constants and the coefficients.
int height_with_constants(const PolynomialSystem& system, const std::vector<int>& exponents,
                          std::span<const Formula> rounded);

/// The search is for the equations that `round` has given, scaled by the exponents. `system` has them in their exact
/// form and the same order, and none of them has rounded to a constant.
Outcome<std::vector<Root>> find_irrational_roots(const PolynomialSystem& system, const std::vector<int>& exponents,
                                                 RootSearch search, CoefficientRounder& round,
                                                 const JobContext& context);

/// Weakens the verdict if coefficients were taken for zero because they could not be told from it.
void allow_for_dropped(const std::vector<Polynomial>& dropped, std::span<const Constant> constants, Summary& summary,
                       const Context& context);

}  // namespace pathwarp
