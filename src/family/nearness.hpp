// Guesses at how near a family is to a degenerate one, in bits. Near one, its regular roots can be too close together
// or too large for doubles.
#pragma once

#include <span>

#include "algebra/system.hpp"

namespace pathwarp {

/// The most bits that a coefficient has, or that lie between two of one equation.
int coefficient_height(std::span<const Formula> equations);

/// The most bits that lie between two coefficients of one equation.
int coefficient_span(std::span<const Formula> equations);

/// Whether parameters of these magnitudes, or their products in one equation, are of very different sizes.
bool has_wide_parameters(const PolynomialSystem& family, std::span<const double> magnitudes);

}  // namespace pathwarp
