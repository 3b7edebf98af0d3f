#include "family/free_constants.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/limits.hpp"
#include "family/generic_count.hpp"

namespace pathwarp {
namespace {

struct FreeingTuning {
    /// Whole numbers stay up to this size. A smaller limit more often gives a family with more roots, which is no use.
    static constexpr int kLargestStructuralNumber = 1024;
    /// Those above this size are freed all the same if counts of so many operations show that this adds no root.
    static constexpr int kLargestHarmlessNumber = 4;
    static constexpr double kCount = 1.5e9;
    /// A constant that differs from 1 by more bits stays too, since the paths' parameters are doubles.
    static constexpr double kMostBits = 200;
    /// An equation may get about this many terms. Like terms no longer merge once their coefficients are parameters.
    static constexpr double kMostTerms = 1e5;
};

bool must_stay(const Gaussian& value, int largest_whole) {
    const auto is_small_whole = [&](const Rational& part) { return part.get_den() == 1 && abs(part) <= largest_whole; };
    return (is_small_whole(value.re) && is_small_whole(value.im)) ||
           std::abs(log2_magnitude(value)) > FreeingTuning::kMostBits;
}

std::optional<FreedFamily> free_all_but(int largest_whole, const PolynomialSystem& family) {
    const int first = family.size() + static_cast<int>(family.parameters.size());
    ExactPoint constants;
    const auto as_parameter = [&](const Gaussian& value) -> Expression {
        if (must_stay(value, largest_whole) || std::ssize(constants) > limits::kParameters) return value;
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

std::optional<std::size_t> count_regular_roots(const PolynomialSystem& family, const JobContext& context) {
    const std::vector<double> ones(family.parameters.size(), 1);
    Random random = context.random();
    const ExactPoint values = generic_values(ones, random);
    return count_generic_roots(ScaledFamily(family, ones, values).generic_search(values), FreeingTuning::kCount,
                               context)
        .regular;
}

}  // namespace

std::optional<FreedFamily> free_constants(const PolynomialSystem& family, const JobContext& context) {
    std::optional<FreedFamily> some = free_all_but(FreeingTuning::kLargestStructuralNumber, family);
    std::optional<FreedFamily> more = free_all_but(FreeingTuning::kLargestHarmlessNumber, family);
    if (!more || (some && some->constants.size() == more->constants.size())) return some;
    const std::optional<std::size_t> roots = count_regular_roots(family, context);
    return roots && roots == count_regular_roots(more->system, context) ? more : some;
}

}  // namespace pathwarp
