#include "family/family_forms.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/scaling.hpp"
#include "algebra/tuning.hpp"
#include "slp/graph.hpp"

namespace pathwarp {
namespace {

/// A Horner scheme in the unknowns, whose coefficients depend on the parameters alone and so are evaluated less often.
Expression horner_form_in_unknowns(const Polynomial& polynomial, int unknowns) {
    std::map<Monomial, Polynomial> coefficients;
    for (const auto& [monomial, coefficient] : polynomial.terms()) {
        const auto length = std::min<std::ptrdiff_t>(unknowns, std::ssize(monomial));
        Monomial rest = monomial;
        std::fill_n(rest.begin(), length, 0);
        coefficients[trimmed({monomial.begin(), monomial.begin() + length})].add_term(trimmed(rest), coefficient);
    }
    std::vector<Term> terms;
    terms.reserve(coefficients.size());
    for (const auto& [monomial, coefficient] : coefficients) terms.push_back({monomial, horner_form(coefficient)});
    return horner_form(std::move(terms));
}

/// Counts each shared operation once. One that depends on an unknown counts thrice, since it is differentiated in the
/// unknowns too, and evaluated in both Newton steps.
std::size_t cost_of(const std::vector<Expression>& forms, int unknowns) {
    Graph graph;
    std::vector<Ref> values(forms.size());
    std::ranges::transform(forms, values.begin(), [&](const Expression& form) { return graph.insert(form); });
    std::vector<bool> has_unknown(graph.size());
    std::size_t cost = 0;
    for (const int index : graph.cone(values)) {
        const Graph::Node& node = graph[index];
        if (node.kind == Graph::Kind::input) has_unknown[index] = node.index < unknowns;
        if (!graph.is_operation(index)) continue;
        has_unknown[index] = has_unknown[node.left.node] || has_unknown[node.right.node];
        if (node.kind == Graph::Kind::product) cost += has_unknown[index] ? 3 : 1;
    }
    return cost;
}

}  // namespace

std::vector<Expression> family_forms(const std::vector<Formula>& equations, const FamilyScales& scales) {
    const int unknowns = static_cast<int>(scales.exponents.size());
    std::vector<Expression> scaled_values =
        Expression::variables(unknowns + static_cast<int>(scales.magnitudes.size()));
    std::vector<Expression> typical_values = scaled_values;
    for (int i = 0; i < unknowns; ++i) scaled_values[i] = power(Rational(2), scales.exponents[i]) * scaled_values[i];
    for (int k = 0; k < std::ssize(scales.magnitudes); ++k)
        typical_values[unknowns + k] = Rational(scales.magnitudes[k]);
    const auto size_of = [&](const Expression& form) { return size_of_terms(substitute(form, typical_values)); };

    std::vector<Expression> written(equations.size());
    std::ranges::transform(equations, written.begin(), &Formula::form);
    written = substitute(written, scaled_values);
    std::vector<Expression> horner;
    for (std::size_t i = 0; i < equations.size(); ++i) {
        const Rational factor = power(Rational(2), scales.shifts[i]);
        Polynomial expanded = rescale(equations[i].expanded, scales.exponents);
        if (scales.shifts[i] != 0) expanded = Polynomial(factor) * expanded;
        horner.push_back(horner_form_in_unknowns(expanded, unknowns));
        const double size = size_of(written[i]);
        const bool is_sound =
            size > ScalingTuning::kSmallestTerms && size < ScalingTuning::kLargestTerms &&
            std::ldexp(size, scales.shifts[i]) < ScalingTuning::kMostCancellation * size_of(horner[i]);
        if (!is_sound) {
            written[i] = horner[i];
        } else if (scales.shifts[i] != 0) {
            written[i] = Expression::datum(factor) * written[i];
        }
    }
    // A factored form is better conditioned than its expansion, which is worth some operations.
    const auto is_factored = [](const Formula& equation) { return has_factored_sum(equation.form); };
    const double margin = std::ranges::any_of(equations, is_factored) ? ScalingTuning::kLongestForm : 1;
    const bool is_short =
        static_cast<double>(cost_of(written, unknowns)) < margin * static_cast<double>(cost_of(horner, unknowns));
    return is_short ? written : horner;
}

}  // namespace pathwarp
