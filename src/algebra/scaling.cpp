#include "algebra/scaling.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "algebra/limits.hpp"
#include "algebra/tuning.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {
namespace {

/// A form is worth keeping if it is short, and does not cancel much more than the expansion.
bool is_worth_keeping(const Expression& form, const Expression& horner, std::size_t operations) {
    const double size = size_of_terms(form);
    const bool is_short =
        static_cast<double>(operations) <= ScalingTuning::kLongestForm * static_cast<double>(operation_count(horner));
    return is_short && size > ScalingTuning::kSmallestTerms && size < ScalingTuning::kLargestTerms &&
           size < ScalingTuning::kMostCancellation * size_of_terms(horner);
}

/// Rounds the exponent of a power of two. A chain such as b = a^1000, c = b^1000 multiplies it at each link.
int checked_shift(double bits) {
    if (std::abs(bits) <= limits::kScalingBits) return static_cast<int>(std::lround(bits));
    throw InputError(
        fmt::format("the unknowns are so large or small that scaling them takes a factor past the limit of 2^{}",
                    limits::kScalingBits));
}

}  // namespace

std::vector<int> balancing_exponents(const std::vector<Formula>& equations, int variables) {
    Eigen::MatrixXd normal = ScalingTuning::kRidge * Eigen::MatrixXd::Identity(variables, variables);
    Eigen::VectorXd side = Eigen::VectorXd::Zero(variables);
    for (const Formula& equation : equations) {
        const auto count = static_cast<double>(equation.expanded.terms().size());
        Eigen::VectorXd exponent_sum = Eigen::VectorXd::Zero(variables);
        double log_sum = 0;
        for (const auto& [monomial, coefficient] : equation.expanded.terms()) {
            const double log = log2_magnitude(coefficient);
            const int length = std::min<int>(variables, monomial.size());
            log_sum += log;
            for (int i = 0; i < length; ++i) {
                exponent_sum(i) += monomial[i];
                side(i) -= monomial[i] * log;
                for (int j = 0; j < length && monomial[i] > 0; ++j) normal(i, j) += monomial[i] * monomial[j];
            }
        }
        if (count == 0) continue;
        // Each equation has a free scale of its own, so only the spread about its mean counts.
        normal -= exponent_sum.lazyProduct(exponent_sum.transpose()) / count;
        side += exponent_sum * (log_sum / count);
    }
    const Eigen::VectorXd solution = normal.ldlt().solve(side);
    std::vector<int> exponents(variables);
    if (variables == 0 || solution.cwiseAbs().maxCoeff() < ScalingTuning::kLeastExponent) return exponents;
    for (int i = 0; i < variables; ++i) exponents[i] = checked_shift(solution(i));
    return exponents;
}

Polynomial rescale(const Polynomial& polynomial, const std::vector<int>& exponents) {
    Polynomial expanded;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
        double bits = 0;  // The sum can pass the range of an int, but stays far below 2^53.
        for (int i = 0; i < std::ssize(exponents); ++i) bits += 1.0 * exponents[i] * exponent_of(monomial, i);
        const int shift = checked_shift(bits);
        expanded.add_term(monomial, shift == 0 ? coefficient : coefficient * power(Rational(2), shift));
    }
    return expanded;
}

Formula rescale(const Formula& equation, const std::vector<int>& exponents) {
    Formula result(rescale(equation.expanded, exponents));
    if (!has_factored_sum(equation.form)) return result;
    std::vector<Expression> values = Expression::variables(limits::kVariables + limits::kParameters);
    for (std::size_t i = 0; i < exponents.size(); ++i)
        values[i] = Expression(power(Rational(2), exponents[i])) * values[i];
    Expression form = substitute(equation.form, values);
    if (is_worth_keeping(form, result.form, operation_count(equation.form))) result.form = std::move(form);
    return result;
}

}  // namespace pathwarp
