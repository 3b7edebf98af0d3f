#include "family/free_constants.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/limits.hpp"

namespace pathwarp {
namespace {

struct FreeingTuning {
    /// Whole numbers stay up to this size. A smaller limit more often gives a family with more roots, which is no use.
    static constexpr int kLargestStructuralNumber = 1024;
    /// A constant that differs from 1 by more bits stays too, since the paths' parameters are doubles.
    static constexpr double kMostBits = 200;
    /// An equation may get about this many terms. Like terms no longer merge once their coefficients are parameters.
    static constexpr double kMostTerms = 1e5;
};

bool must_stay(const Gaussian& value) {
    const auto is_small_whole = [](const Rational& part) {
        return part.get_den() == 1 && abs(part) <= FreeingTuning::kLargestStructuralNumber;
    };
    return (is_small_whole(value.re) && is_small_whole(value.im)) ||
           std::abs(log2_magnitude(value)) > FreeingTuning::kMostBits;
}

}  // namespace

std::optional<FreedFamily> free_constants(const PolynomialSystem& family) {
    const int first = family.size() + static_cast<int>(family.parameters.size());
    ExactPoint constants;
    const auto as_parameter = [&](const Gaussian& value) -> Expression {
        if (must_stay(value) || std::ssize(constants) > limits::kParameters) return value;
        const bool is_negative = value.re < 0;
        const Gaussian magnitude = is_negative ? -value : value;
        const auto place = static_cast<int>(std::ranges::find(constants, magnitude) - constants.begin());
        if (place == std::ssize(constants)) constants.push_back(magnitude);
        const Expression parameter = Expression::variable(first + place);
        return is_negative ? Expression(-1) * parameter : parameter;
    };
    std::vector<Expression> forms;
    for (const Formula& equation : family.equations) forms.push_back(replace_constants(equation.form, as_parameter));
    const auto is_too_long = [](const Expression& form) {
        const auto as_one = [](const Gaussian& /*value*/) { return Expression(1); };
        return size_of_terms(replace_constants(form, as_one)) > FreeingTuning::kMostTerms;
    };
    if (constants.empty() || std::ssize(family.parameters) + std::ssize(constants) > limits::kParameters ||
        std::ranges::any_of(forms, is_too_long))
        return std::nullopt;

    PolynomialSystem system{family.variables, family.parameters, {}, family.groups, {}};
    for (std::size_t k = 1; k <= constants.size(); ++k) system.parameters.push_back(fmt::format("constant {}", k));
    for (const Expression& form : forms) system.equations.emplace_back(expand(form), form);
    return FreedFamily{std::move(system), std::move(constants)};
}

}  // namespace pathwarp
