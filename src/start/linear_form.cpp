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

std::optional<Point> LinearForm::solve(const std::vector<const LinearForm*>& forms, const Point& values) {
    const Eigen::Index size = std::ssize(forms);
    Eigen::MatrixXcd matrix = Eigen::MatrixXcd::Zero(size, size);
    Eigen::VectorXcd side(size);
    for (Eigen::Index i = 0; i < size; ++i) {
        side(i) = values[i] - forms[i]->constant_;
        for (std::size_t k = 0; k < forms[i]->variables_.size(); ++k)
            matrix(i, forms[i]->variables_[k]) = forms[i]->coefficients_[k];
    }
    Eigen::FullPivLU<Eigen::MatrixXcd> factors(matrix);
    if (!factors.setThreshold(StartPointTuning::kDependentPivot).isInvertible()) return std::nullopt;
    const Eigen::VectorXcd solution = factors.solve(side);
    return Point(solution.begin(), solution.end());
}

}  // namespace pathwarp
