// The cost of a placement for one polynomial density after another, in double-doubles. It gives what an Objective
// would, without the derivatives and without a division.
#pragma once

#include <span>
#include <vector>

#include "algebra/polynomial.hpp"
#include "algebra/real_types.hpp"

namespace pathwarp {

/// Serves one thread.
class PolynomialCost {
public:
    /// Each density has `width` coefficients.
    PolynomialCost(const Polynomial& loss, std::size_t width);

    /// The positions ascend in [-1, 1].
    dd_real operator()(std::span<const dd_real> density, std::span<const double> positions);

private:
    /// Coefficient k of a density adds `weight` times itself to the coefficient of y^(3 + power) in the integral.
    struct Term {
        std::size_t k;
        std::size_t power;
        dd_real weight;
    };

    dd_real integral_to(const dd_real& y) const;

    std::vector<Term> terms_;
    std::vector<dd_real> shifted_;
    std::vector<dd_real> integral_;
};

}  // namespace pathwarp
