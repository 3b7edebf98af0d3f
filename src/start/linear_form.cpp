#include "start/linear_form.hpp"

#include <Eigen/LU>

#include "start/tuning.hpp"

namespace pathwarp {

LinearForm::LinearForm(std::vector<int> variables, Random& random)
    : variables_(std::move(variables)), constant_(random.unit() * (0.25 + random.uniform() / 2)) {
    for (std::size_t k = 0; k < variables_.size(); ++k)
        coefficients_.push_back(random.unit() / std::sqrt(variables_.size()));
}

Expression LinearForm::expression() const {
    std::vector<Expression> terms{Expression::datum(Gaussian(constant_))};
    for (std::size_t k = 0; k < variables_.size(); ++k) {
        terms.push_back(Expression::datum(Gaussian(coefficients_[k])) * Expression::variable(variables_[k]));
    }
    return Expression::sum(std::move(terms));
}

struct LinearForm::Equations {
    Equations(const std::vector<const LinearForm*>& forms, const Point& values)
        : matrix(Eigen::MatrixXcd::Zero(std::ssize(forms), std::ssize(forms))), side(std::ssize(forms)) {
        for (Eigen::Index i = 0; i < side.size(); ++i) {
            side(i) = values[i] - forms[i]->constant_;
            for (std::size_t k = 0; k < forms[i]->variables_.size(); ++k)
                matrix(i, forms[i]->variables_[k]) = forms[i]->coefficients_[k];
        }
    }

    Eigen::MatrixXcd matrix;
    Eigen::VectorXcd side;
};

std::optional<Point> LinearForm::solve(const std::vector<const LinearForm*>& forms, const Point& values) {
    const Equations equations(forms, values);
    Eigen::FullPivLU<Eigen::MatrixXcd> factors(equations.matrix);
    if (!factors.setThreshold(StartPointTuning::kDependentPivot).isInvertible()) return std::nullopt;
    const Eigen::VectorXcd solution = factors.solve(equations.side);
    return Point(solution.begin(), solution.end());
}

Point LinearForm::solve_independent(const std::vector<const LinearForm*>& forms, const Point& values) {
    const Equations equations(forms, values);
    const Eigen::VectorXcd solution = equations.matrix.partialPivLu().solve(equations.side);
    return {solution.begin(), solution.end()};
}

}  // namespace pathwarp
