// Random hyperplanes. A component of dimension k meets k of them in as many points as its degree: its witness points.
#pragma once

#include "algebra/expression.hpp"
#include "runtime/random.hpp"

namespace pathwarp {

/// Each part is a multiple of 2^-16 times the power of two below `size`. Longer numbers would slow the exact
/// arithmetic, and shorter ones would more often be special.
Gaussian short_number(std::complex<double> value, double size = 1);

/// Draws a short number whose modulus is about `size`.
Gaussian random_number(Random& random, double size = 1);

/// Hyperplane j is where forms[j] = offsets[j].
struct Slice {
    /// The forms have a norm near 1, and only the first `unknowns` variables.
    static Slice draw(int dimension, int unknowns, Random& random);

    int dimension() const { return static_cast<int>(forms.size()); }
    Slice first(int count) const;
    Formula hyperplane(int index) const;
    /// Gives each form's coefficients of the first unknowns, which doubles hold exactly.
    std::vector<Point> rows(std::size_t unknowns) const;

    std::vector<Formula> forms;
    ExactPoint offsets;
    /// Multiples of this further form tilt the last hyperplane.
    Expression tilt;
};

}  // namespace pathwarp
