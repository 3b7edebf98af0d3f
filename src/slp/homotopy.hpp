// A square system H(x, s) whose roots are followed from s = 1 to s = 0.
#pragma once

#include <algorithm>
#include <vector>

#include "algebra/expression.hpp"

namespace pathwarp {

/// Parameters are inputs that may differ from path to path.
enum class ParameterKind {
    complex,
    real,
    /// A path gives a real rate w >= 0, and the equations see exp(-w s). This needs a real s.
    decay,
};

/// Variables 0 .. size - 1 are the unknowns; s and the parameters follow.
class Homotopy {
public:
    explicit Homotopy(int size) : equations(size) {}

    int size() const { return static_cast<int>(equations.size()); }
    Expression time() const { return Expression::variable(size()); }

    bool allows_complex_time() const {
        return std::find(parameters.begin(), parameters.end(), ParameterKind::decay) == parameters.end();
    }

    Expression add_parameter(ParameterKind kind) {
        parameters.push_back(kind);
        return Expression::variable(size() + static_cast<int>(parameters.size()));
    }

    /// Gives the straight line s start + (1 - s) target.
    Expression blend(const Expression& start, const Expression& target) const {
        return time() * start + (1 - time()) * target;
    }

    std::vector<Expression> equations;
    std::vector<ParameterKind> parameters;
};

}  // namespace pathwarp
