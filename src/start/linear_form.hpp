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

    const std::vector<int>& variables() const { return variables_; }
    Expression expression() const;

    /// The point at which each form takes its value; nothing if the forms are dependent.
    static std::optional<Point> solve(const std::vector<const LinearForm*>& forms, const Point& values);
    /// The same, several times as fast, for forms that are known to be independent.
    static Point solve_independent(const std::vector<const LinearForm*>& forms, const Point& values);

private:
    struct Equations;

    std::vector<int> variables_;
    Point coefficients_;
    std::complex<double> constant_;
};

}  // namespace pathwarp
