// Chooses the order of operations in which a family's equations are evaluated.
#pragma once

#include "algebra/expression.hpp"

namespace pathwarp {

struct FamilyScales {
    /// Unknown i stands for 2^exponents[i] times itself.
    const std::vector<int>& exponents;
    /// The parameters have about these magnitudes.
    const std::vector<double>& magnitudes;
    /// Equation i is multiplied by 2^shifts[i].
    const std::vector<int>& shifts;
};

/// Keeps the author's forms, unless they cancel or are much longer than others. The equations are judged together,
/// since a subexpression that they share is evaluated once.
std::vector<Expression> family_forms(const std::vector<Formula>& equations, const FamilyScales& scales);

}  // namespace pathwarp
