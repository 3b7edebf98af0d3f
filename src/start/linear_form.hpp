// Random linear polynomials, of which start systems are built.
#pragma once

#include <optional>

#include "algebra/expression.hpp"
#include "runtime/random.hpp"

namespace pathwarp {

class LinearForm {
public:
    /// Draws a random form in the given variables, with a norm near 1.
    LinearForm(std::vector<int> variables, Random& random);

    Expression expression() const;

    /// The point at which each form takes its value; nothing if the forms are dependent.
    static std::optional<Point> solve(const std::vector<const LinearForm*>& forms, const Point& values);

private:
    std::vector<int> variables_;
    Point coefficients_;
    std::complex<double> constant_;
};

}  // namespace pathwarp
