#include "algebra/expression.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory_resource>
#include <numeric>
#include <set>
#include <unordered_map>

#include "algebra/tuning.hpp"

namespace pathwarp {
namespace {

/// Computes combine(node, results of its operands) once for each distinct node.
template <class Result, class Combine>
const Result& fold(const Expression& expression, std::pmr::unordered_map<const void*, Result>& known,
                   Combine& combine) {
    if (const auto found = known.find(expression.identity()); found != known.end()) return found->second;
    std::vector<Result> operands;
    operands.reserve(expression.operands().size());
    for (const Expression& operand : expression.operands()) operands.push_back(fold(operand, known, combine));
    return known.emplace(expression.identity(), combine(expression, std::move(operands))).first->second;
}

template <class Result, class Combine>
Result fold(const Expression& expression, Combine combine) {
    std::pmr::monotonic_buffer_resource arena;
    std::pmr::unordered_map<const void*, Result> known(&arena);
    return fold(expression, known, combine);
}

/// The variable in most terms, or -1 when all terms are constant.
int most_frequent_variable(const std::vector<Term>& terms) {
    std::vector<int> counts;
    for (const Term& term : terms) {
        counts.resize(std::max(counts.size(), term.monomial.size()));
        for (std::size_t i = 0; i < term.monomial.size(); ++i) counts[i] += term.monomial[i] > 0 ? 1 : 0;
    }
    const auto best = std::max_element(counts.begin(), counts.end());
    return best == counts.end() || *best == 0 ? -1 : static_cast<int>(best - counts.begin());
}

/// The terms from this power of the variable on are to be factored together. Each complex product can widen a box by
/// the square root of 2, so a long chain is halved, as in Estrin's scheme.
int split_exponent(const std::vector<Term>& terms, int variable) {
    if (terms.size() <= HornerTuning::kLongestChain) return 1;
    std::set<unsigned> exponents;
    for (const Term& term : terms) exponents.insert(exponent_of(term.monomial, variable));
    return exponents.size() <= HornerTuning::kLongestChain ? 1 : static_cast<int>(std::bit_floor(*exponents.rbegin()));
}

}  // namespace

Expression::Expression(Kind kind, std::unique_ptr<const Gaussian> value, int number, std::vector<Expression> operands) {
    int depth = 0;
    for (const Expression& operand : operands) depth = std::max(depth, operand.depth() + 1);
    node_ = std::make_shared<const Node>(Node{kind, std::move(value), number, depth, std::move(operands)});
}

Expression::Expression(Gaussian constant)
    : Expression(Kind::constant, std::make_unique<Gaussian>(std::move(constant)), 0, {}) {}

Expression Expression::datum(Gaussian value) {
    return {Kind::datum, std::make_unique<Gaussian>(std::move(value)), 0, {}};
}

Expression Expression::variable(int index) { return {Kind::variable, {}, index, {}}; }

std::vector<Expression> Expression::variables(int count) {
    std::vector<Expression> result;
    result.reserve(count);
    for (int i = 0; i < count; ++i) result.push_back(variable(i));
    return result;
}

Expression Expression::sum(std::vector<Expression> terms) {
    return terms.size() == 1 ? terms.front() : Expression(Kind::sum, {}, 0, std::move(terms));
}

Expression Expression::product(std::vector<Expression> factors) {
    return factors.size() == 1 ? factors.front() : Expression(Kind::product, {}, 0, std::move(factors));
}

Expression Expression::power(Expression base, int exponent) {
    return exponent == 1 ? base : Expression(Kind::power, {}, exponent, {std::move(base)});
}

Expression Expression::with_operands(std::vector<Expression> operands) const {
    return operands.empty() ? *this : Expression(kind(), {}, node_->number, std::move(operands));
}

Expression operator+(const Expression& left, const Expression& right) { return Expression::sum({left, right}); }

Expression operator-(const Expression& left, const Expression& right) { return left + Expression(-1) * right; }

Expression operator*(const Expression& left, const Expression& right) { return Expression::product({left, right}); }

Expression substitute(const Expression& expression, const std::vector<Expression>& values) {
    return fold<Expression>(expression, [&](const Expression& node, std::vector<Expression> operands) {
        if (node.kind() == Expression::Kind::variable) return values.at(node.index());
        return node.with_operands(std::move(operands));
    });
}

std::vector<Expression> substitute(const std::vector<Expression>& expressions, const std::vector<Expression>& values) {
    if (expressions.size() == 1) return {substitute(expressions.front(), values)};
    return substitute(Expression::sum(expressions), values).operands();  // One pass keeps shared nodes shared.
}

Expression replace_constants(const Expression& expression, const std::function<Expression(const Gaussian&)>& replace) {
    return fold<Expression>(expression, [&](const Expression& node, std::vector<Expression> operands) {
        return node.kind() == Expression::Kind::constant ? replace(node.value())
                                                         : node.with_operands(std::move(operands));
    });
}

Polynomial expand(const Expression& expression) {
    return fold<Polynomial>(expression, [](const Expression& node, const std::vector<Polynomial>& operands) {
        Polynomial result;
        switch (node.kind()) {
            case Expression::Kind::constant:
            case Expression::Kind::datum: return Polynomial(node.value());
            case Expression::Kind::variable: return Polynomial::variable(node.index());
            case Expression::Kind::power: return power(operands.front(), node.exponent());
            case Expression::Kind::sum:
                for (const Polynomial& term : operands) result += term;
                break;
            case Expression::Kind::product:
                result = 1;
                for (const Polynomial& factor : operands) result = result * factor;
                break;
        }
        return result;
    });
}

std::size_t operation_count(const Expression& expression) {
    std::size_t count = 0;
    fold<int>(expression, [&](const Expression& node, const std::vector<int>& operands) {
        if (node.kind() == Expression::Kind::power) count += std::bit_width(static_cast<unsigned>(node.exponent()));
        if (!operands.empty()) count += operands.size() - 1;
        return 0;
    });
    return count;
}

bool has_factored_sum(const Expression& expression) {
    struct Shape {
        bool has_variable;
        bool has_sum;  // Only a sum with a variable counts.
    };
    bool found = false;
    fold<Shape>(expression, [&](const Expression& node, const std::vector<Shape>& operands) {
        const auto varying =
            std::count_if(operands.begin(), operands.end(), [](Shape next) { return next.has_variable; });
        const bool has_sum = std::any_of(operands.begin(), operands.end(), [](Shape next) { return next.has_sum; });
        const bool is_sum = node.kind() == Expression::Kind::sum;
        found = found || (has_sum && !is_sum && (varying > 1 || node.kind() == Expression::Kind::power));
        return Shape{varying > 0 || node.kind() == Expression::Kind::variable, has_sum || (is_sum && varying > 0)};
    });
    return found;
}

double size_of_terms(const Expression& expression) {
    return fold<double>(expression, [](const Expression& node, const std::vector<double>& operands) {
        switch (node.kind()) {
            case Expression::Kind::variable: return 1.0;
            case Expression::Kind::sum: return std::accumulate(operands.begin(), operands.end(), 0.0);
            case Expression::Kind::product:
                return std::accumulate(operands.begin(), operands.end(), 1.0, std::multiplies());
            case Expression::Kind::power: return std::pow(operands.front(), node.exponent());
            default: return std::abs(nearest_complex(node.value()));
        }
    });
}

Expression horner_form(std::vector<Term> terms) {
    std::vector<Expression> parts;
    for (int variable = 0; (variable = most_frequent_variable(terms)) >= 0;) {
        const int split = split_exponent(terms, variable);
        const auto first = std::stable_partition(
            terms.begin(), terms.end(), [&](const Term& term) { return exponent_of(term.monomial, variable) < split; });
        std::vector<Term> multiples(std::make_move_iterator(first), std::make_move_iterator(terms.end()));
        terms.erase(first, terms.end());
        int shared = multiples.front().monomial[variable];
        for (const Term& term : multiples) shared = std::min(shared, term.monomial[variable]);
        for (Term& term : multiples) term.monomial[variable] -= shared;
        parts.push_back(horner_form(std::move(multiples)) * Expression::power(Expression::variable(variable), shared));
    }
    if (!terms.empty()) parts.push_back(terms.front().coefficient);
    std::reverse(parts.begin(), parts.end());  // With the constant first, every product is fused with its sum.
    return Expression::sum(std::move(parts));
}

Expression horner_form(const Polynomial& polynomial) {
    std::vector<Term> terms;
    terms.reserve(polynomial.terms().size());
    for (const auto& [monomial, coefficient] : polynomial.terms()) terms.push_back({monomial, coefficient});
    return horner_form(std::move(terms));
}

Formula scaled(const Formula& formula, const Rational& factor) {
    Polynomial expanded = Polynomial(factor) * formula.expanded;
    if (std::abs(log2_magnitude(factor)) > ScalingTuning::kMostFormFactorBits) return expanded;
    return {std::move(expanded), Expression::datum(factor) * formula.form};
}

void renumber(std::vector<Formula>& formulas, const std::vector<int>& order) {
    if (std::is_sorted(order.begin(), order.end())) return;
    std::vector<Formula> values(order.size());
    for (int k = 0; k < std::ssize(order); ++k) values[order[k]] = {Polynomial::variable(k), Expression::variable(k)};
    for (Formula& formula : formulas) formula = substitute(formula, values);
}

Formula substitute(const Formula& formula, const std::vector<Formula>& values) {
    std::vector<Polynomial> polynomials;
    std::vector<Expression> expressions;
    for (const Formula& value : values) {
        polynomials.push_back(value.expanded);
        expressions.push_back(value.form);
    }
    return {substitute(formula.expanded, polynomials), substitute(formula.form, expressions)};
}

}  // namespace pathwarp
