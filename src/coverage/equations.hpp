// The exact equations of the cost's critical points, in scaled positions.
#pragma once

#include "algebra/system.hpp"
#include "coverage/model.hpp"

namespace pathwarp {

/// The gradient with each cell's width divided out, as often as it divides. Those factors only mean an empty cell.
/// The density's coefficients are data, so densities of one degree compile to the same code.
/// Throws an InputError if the system has too many unknowns or paths.
std::vector<Formula> reduced_equations(const CoverageModel& model);

/// The same for every scaled density of this degree, whose coefficients are the parameters.
PolynomialSystem family_equations(const CoverageModel& model, int degree);

/// The product of the reduced equations' degrees, without making them.
mpz_class reduced_path_count(const CoverageModel& model);

/// The gradient itself, up to constant factors.
std::vector<Polynomial> gradient_equations(const CoverageModel& model);

}  // namespace pathwarp
