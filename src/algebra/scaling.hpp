// Scales variables by powers of two, so that the terms of each equation are of like size.
// See Morgan, "Solving polynomial systems using continuation for engineering and scientific problems", 1987, chapter 5.
#pragma once

#include "algebra/expression.hpp"

namespace pathwarp {

/// Exponents e for which the substitution x_i = 2^e_i y_i minimises the spread of the coefficients' logarithms.
/// Throws an InputError if one is past limits::kScalingBits.
std::vector<int> balancing_exponents(const std::vector<Formula>& equations, int variables);

/// The polynomial in the y_i. Variables past the exponents are left as they are. Throws an InputError if a term's
/// factor is past the limit.
Polynomial rescale(const Polynomial& polynomial, const std::vector<int>& exponents);

/// The same for an equation, in the cheaper and better conditioned of its own form and a Horner form.
Formula rescale(const Formula& equation, const std::vector<int>& exponents);

}  // namespace pathwarp
