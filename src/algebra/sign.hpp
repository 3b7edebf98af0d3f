// Decides exactly whether a real polynomial in one variable is negative somewhere on an interval.
#pragma once

#include <optional>

#include "algebra/polynomial.hpp"

namespace pathwarp {

/// A point of [low, high] at which the polynomial is negative, if there is one. Needs low < high.
std::optional<Rational> find_negative_point(const Polynomial& polynomial, const Rational& low, const Rational& high);

}  // namespace pathwarp
