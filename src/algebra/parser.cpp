#include "algebra/parser.hpp"

#include <fmt/format.h>

#include "algebra/limits.hpp"

namespace pathwarp {
namespace {

void check_number_size(std::size_t bits, const Lexer& lexer, std::size_t offset) {
    if (bits <= limits::kNumberBits) return;
    lexer.fail(offset, fmt::format("a coefficient grows past the limit of {} bits", limits::kNumberBits));
}

/// sum = product {(+|-) product};  product = signed {[*|/] signed};  signed = {+|-} atom [^ signed | superscript]
class Parser {
public:
    Parser(Lexer& lexer, const NameResolver& resolve, ExpansionBudget& budget)
        : lexer_(lexer), resolve_(resolve), budget_(budget) {}

    Formula sum() {
        Polynomial total;
        std::vector<Expression> terms;
        do {
            const std::size_t offset = lexer_.peek().offset;
            Formula term = product();  // takes the sign that separates it from the last term
            total += term.expanded;
            for (const auto& added : term.expanded.terms()) {
                const Gaussian coefficient = total.coefficient(added.first);
                check_number_size(std::max(bit_length(coefficient.re), bit_length(coefficient.im)), lexer_, offset);
            }
            budget_.charge(term.expanded, lexer_, offset);
            terms.push_back(std::move(term.form));
        } while (lexer_.peek().is('+') || lexer_.peek().is('-'));
        return {std::move(total), Expression::sum(std::move(terms))};
    }

private:
    Formula product() {
        Formula first = signed_power();
        Polynomial total = std::move(first.expanded);
        std::vector<Expression> factors{first.form};
        for (bool after_division = false;;) {
            const std::size_t offset = lexer_.peek().offset;
            // Across lines, a missing operator is more likely a missing terminator.
            const bool is_implied =
                (lexer_.peek().kind == Token::Kind::name || lexer_.peek().is('(')) && !lexer_.peek().starts_line;
            const bool divides = lexer_.accept('/');
            if (!divides && !is_implied && !lexer_.accept('*')) break;
            Formula factor = signed_power();
            if (is_implied && after_division && factor.expanded.is_constant() && factor.expanded.is_real()) {
                lexer_.fail(offset, "it is unclear whether this belongs to the divisor; add '*' or parentheses");
            }
            if (divides) factor = inverse(factor.expanded, offset);
            total = budget_.multiply(total, factor.expanded, lexer_, offset);
            factors.push_back(std::move(factor.form));
            after_division = divides;
        }
        return {std::move(total), Expression::product(std::move(factors))};
    }

    Formula signed_power() {
        if (++nesting_ > limits::kNesting) {
            lexer_.fail(lexer_.peek().offset,
                        fmt::format("the nesting is deeper than the limit of {}", limits::kNesting));
        }
        bool negative = false;
        while (lexer_.peek().is('+') || lexer_.peek().is('-')) negative ^= lexer_.next().is('-');
        Formula result = atom();
        const std::size_t offset = lexer_.peek().offset;
        if (lexer_.peek().kind == Token::Kind::superscript) {
            result = raise(std::move(result), lexer_.next().value, offset);
        } else if (lexer_.accept('^')) {
            result = raise(std::move(result), signed_power().expanded, offset);
        }
        --nesting_;
        if (negative) return {-result.expanded, Expression(-1) * result.form};
        return result;
    }

    Formula atom() {
        if (lexer_.peek().kind == Token::Kind::number) {
            const Rational value = lexer_.next().value;
            return {value, value};
        }
        if (lexer_.peek().kind == Token::Kind::name) return resolve_(lexer_.next());
        const char closer = lexer_.accept('(') ? ')' : lexer_.accept('[') ? ']' : '\0';
        if (closer == '\0') lexer_.fail_expecting("a number, a name or '('");
        Formula inner = sum();
        if (!lexer_.accept(closer)) lexer_.fail_expecting(fmt::format("an operator or '{}'", closer));
        return inner;
    }

    Formula inverse(const Polynomial& divisor, std::size_t offset) const {
        if (!divisor.is_constant()) lexer_.fail(offset, "dividing by a variable does not give a polynomial");
        if (divisor.is_zero()) lexer_.fail(offset, "division by zero");
        const Gaussian value = reciprocal(divisor.coefficient({}));
        return {value, value};
    }

    Formula raise(Formula base, const Polynomial& exponent, std::size_t offset) {
        const Rational wanted = exponent.coefficient({}).re;
        if (!exponent.is_constant() || !exponent.is_real() || wanted.get_den() != 1) {
            lexer_.fail(offset, "an exponent must be a whole number");
        }
        if (wanted < 0) base = inverse(base.expanded, offset);
        if (abs(wanted) * base.expanded.degree() > limits::kDegree) {
            lexer_.fail(offset, fmt::format("the degree is above the limit of {}", limits::kDegree));
        }
        if (abs(wanted) > limits::kNumberBits) check_number_size(limits::kNumberBits + 1, lexer_, offset);
        const int count = std::abs(static_cast<int>(wanted.get_num().get_si()));
        Polynomial result = 1;
        for (int i = 0; i < count; ++i) result = budget_.multiply(result, base.expanded, lexer_, offset);
        return {std::move(result), Expression::power(std::move(base.form), count)};
    }

    Lexer& lexer_;
    const NameResolver& resolve_;
    ExpansionBudget& budget_;
    int nesting_ = 0;
};

}  // namespace

void ExpansionBudget::charge(std::size_t work, const Lexer& lexer, std::size_t offset) {
    spent_ += work;
    if (spent_ <= limits::kExpansionWork) return;
    lexer.fail(offset, fmt::format("expanding this takes more than the limit of {} products", limits::kExpansionWork));
}

void ExpansionBudget::charge(const Polynomial& polynomial, const Lexer& lexer, std::size_t offset) {
    charge(polynomial.terms().size() * (1 + polynomial.bit_length() / 256), lexer, offset);
}

Polynomial ExpansionBudget::multiply(const Polynomial& left, const Polynomial& right, const Lexer& lexer,
                                     std::size_t offset) {
    if (left.degree() + right.degree() > limits::kDegree) {
        lexer.fail(offset, fmt::format("the degree is above the limit of {}", limits::kDegree));
    }
    const std::size_t length = 1 + (left.bit_length() + right.bit_length()) / 256;
    const std::size_t width = 1 + std::max(left.variable_count(), right.variable_count()) / 64;
    charge(left.terms().size() * right.terms().size() * length * width, lexer, offset);
    Polynomial product = left * right;
    check_number_size(product.bit_length(), lexer, offset);
    return product;
}

Formula parse_formula(Lexer& lexer, const NameResolver& resolve, ExpansionBudget& budget) {
    return Parser(lexer, resolve, budget).sum();
}

Polynomial parse_univariate(std::string_view text, std::string_view variable, const std::string& title) {
    Lexer lexer(text, title);
    const NameResolver resolve = [&](const Token& name) -> Formula {
        if (name.text == variable) return {Polynomial::variable(0), Expression::variable(0)};
        const std::string hint = variable.empty() ? "a number is needed" : fmt::format("the variable is {}", variable);
        lexer.fail(name.offset, fmt::format("unknown name '{}'; {}", name.text.substr(0, 40), hint));
    };
    ExpansionBudget budget;
    Formula formula = parse_formula(lexer, resolve, budget);
    if (lexer.peek().kind != Token::Kind::end) lexer.fail_expecting("an operator");
    return std::move(formula.expanded);
}

Rational parse_constant(std::string_view text, const std::string& title) {
    return parse_univariate(text, "", title).coefficient({}).re;
}

}  // namespace pathwarp
