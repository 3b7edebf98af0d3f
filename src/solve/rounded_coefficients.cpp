#include "solve/rounded_coefficients.hpp"

#include <algorithm>

#include "algebra/scaling.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

int height_of_constants(std::span<const Constant> constants) {
    constexpr int kRoughBits = 16;
    ConstantValues values;
    double height = 0;
    for (int k = 0; k < std::ssize(constants); ++k) {
        const Rational value = values.rounded(constants, Polynomial::variable(k), kRoughBits).value_or(1);
        height = std::max(
            {height, std::abs(log2_magnitude(value)), static_cast<double>(constants[k].argument.bit_length())});
    }
    return static_cast<int>(height);
}

Rational CoefficientRounder::value_of(const Polynomial& number) {
    if (number.is_constant()) return number.coefficient({}).re;
    const std::optional<Rational> value = values_.rounded(system_.constants, number, bits_);
    if (!value) dropped_.push_back(number);
    return value.value_or(0);
}

Polynomial CoefficientRounder::operator()(const Polynomial& polynomial) {
    if (system_.constants.empty()) return polynomial;
    Polynomial rounded;
    for (const auto& [monomial, coefficient] : coefficients_by_first(polynomial, system_.size()))
        rounded.add_term(monomial, {value_of(real_part(coefficient)), value_of(imaginary_part(coefficient))});
    return rounded;
}

std::vector<Formula> CoefficientRounder::equations() {
    if (system_.constants.empty()) return system_.equations;
    std::vector<Formula> rounded;
    for (const Formula& equation : system_.equations) rounded.emplace_back((*this)(equation.expanded));
    return rounded;
}

std::vector<Factor> CoefficientRounder::factors(const Polynomial& equation, const std::vector<int>& exponents) {
    std::vector<Factor> all = irreducible_factors(equation);
    for (Factor& factor : all) factor.base = rescale((*this)(factor.base), exponents);
    std::erase_if(all, [](const Factor& factor) { return factor.base.is_constant(); });
    return all;
}

PolynomialSystem with_rounded_coefficients(const PolynomialSystem& system) {
    if (system.constants.empty()) return system;
    return {system.variables,  {}, CoefficientRounder(system).equations(), system.groups, system.warnings,
            system.reciprocals};
}

Program compile_scaled(const PolynomialSystem& system, const std::vector<int>& exponents) {
    Homotopy target(system.size());
    std::vector<Expression> values = Expression::variables(system.size());
    while (target.parameters.size() < system.constants.size())
        values.push_back(target.add_parameter(ParameterKind::real));
    auto next = target.equations.begin();
    for (const Formula& equation : system.equations) {
        *next++ = substitute(EquationFactor(rescale(equation, exponents), 1).formula.form, values);
    }
    return compile_target(target);
}

bool has_real_coefficients(const PolynomialSystem& system) {
    return std::ranges::all_of(system.equations, &Polynomial::is_real, &Formula::expanded);
}

}  // namespace pathwarp
