// Polynomials in unexpanded form: the order of operations in which they are to be evaluated.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "algebra/polynomial.hpp"

namespace pathwarp {

/// An immutable node of a graph; copies share their operands.
class Expression {
public:
    enum class Kind { constant, datum, variable, sum, product, power };

    Expression() : Expression(0) {}
    Expression(Gaussian constant);
    Expression(const Rational& constant) : Expression(Gaussian(constant)) {}
    Expression(int constant) : Expression(Gaussian(constant)) {}

    /// A constant whose value must not shape the compiled code, so that one kernel serves all values.
    static Expression datum(Gaussian value);
    static Expression variable(int index);
    /// Gives the variables 0 to count - 1.
    static std::vector<Expression> variables(int count);
    static Expression sum(std::vector<Expression> terms);
    static Expression product(std::vector<Expression> factors);
    static Expression power(Expression base, int exponent);

    Kind kind() const { return node_->kind; }
    /// Only a constant or a datum has a value.
    const Gaussian& value() const { return *node_->value; }
    int index() const { return node_->number; }
    int exponent() const { return node_->number; }
    int depth() const { return node_->depth; }
    const std::vector<Expression>& operands() const { return node_->operands; }
    /// Copies of one node have the same identity, so a traversal can visit it once.
    const void* identity() const { return node_.get(); }

    /// Gives the same operation on other operands.
    Expression with_operands(std::vector<Expression> operands) const;

private:
    struct Node {
        Kind kind;
        /// This is null for the many nodes that are no number, which keeps them small.
        std::unique_ptr<const Gaussian> value;
        int number;
        int depth;
        std::vector<Expression> operands;
    };

    Expression(Kind kind, std::unique_ptr<const Gaussian> value, int number, std::vector<Expression> operands);

    std::shared_ptr<const Node> node_;
};

Expression operator+(const Expression& left, const Expression& right);
Expression operator-(const Expression& left, const Expression& right);
Expression operator*(const Expression& left, const Expression& right);

/// Replaces variable i by values[i], for every variable of the expression.
Expression substitute(const Expression& expression, const std::vector<Expression>& values);

std::vector<Expression> substitute(const std::vector<Expression>& expressions, const std::vector<Expression>& values);

Expression replace_constants(const Expression& expression, const std::function<Expression(const Gaussian&)>& replace);

Polynomial expand(const Expression& expression);

/// The additions and multiplications of one evaluation, with shared nodes counted once.
std::size_t operation_count(const Expression& expression);

/// Whether a sum of several terms with variables is multiplied by anything but a number, or raised to a power.
bool has_factored_sum(const Expression& expression);

/// The value with every variable 1 and every number replaced by its magnitude, which is the scale of rounding errors.
double size_of_terms(const Expression& expression);

struct Term {
    Monomial monomial;
    Expression coefficient;
};

/// A Horner scheme that factors out the most frequent variable first.
/// See Ceberio and Kreinovich, "Greedy algorithms for optimizing multivariate Horner schemes", 2004.
Expression horner_form(std::vector<Term> terms);
Expression horner_form(const Polynomial& polynomial);

/// One polynomial in both of its forms.
struct Formula {
    Formula() = default;
    Formula(Polynomial polynomial) : expanded(std::move(polynomial)), form(horner_form(expanded)) {}
    Formula(Polynomial polynomial, Expression expression)
        : expanded(std::move(polynomial)), form(std::move(expression)) {}

    Polynomial expanded;
    Expression form;
};

Formula scaled(const Formula& formula, const Rational& factor);

/// Gives variable order[k] the index k.
void renumber(std::vector<Formula>& formulas, const std::vector<int>& order);

/// Replaces variable i by values[i] in both forms.
Formula substitute(const Formula& formula, const std::vector<Formula>& values);

}  // namespace pathwarp
