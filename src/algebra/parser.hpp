// Reads a formula exactly, keeping the form in which it was written beside its expansion.
#pragma once

#include <functional>

#include "algebra/expression.hpp"
#include "algebra/lexer.hpp"

namespace pathwarp {

/// Refuses expansions that would pass a limit, before the time or memory is spent. One budget serves a whole text.
class ExpansionBudget {
public:
    Polynomial multiply(const Polynomial& left, const Polynomial& right, const Lexer& lexer, std::size_t offset);
    /// Charges the work of copying the polynomial.
    void charge(const Polynomial& polynomial, const Lexer& lexer, std::size_t offset);

private:
    void charge(std::size_t work, const Lexer& lexer, std::size_t offset);

    std::size_t spent_ = 0;
};

/// Gives the meaning of a name, or fails through the lexer.
using NameResolver = std::function<Formula(const Token& name)>;

/// Reads one formula, and stops before the first token that cannot continue it.
Formula parse_formula(Lexer& lexer, const NameResolver& resolve, ExpansionBudget& budget);

/// Reads all of `text` as a real polynomial in `variable`, which becomes variable 0. An empty name allows none.
Polynomial parse_univariate(std::string_view text, std::string_view variable, const std::string& title);

/// Reads all of `text` as a constant, such as "-1/3" or "2e-6".
Rational parse_constant(std::string_view text, const std::string& title);

}  // namespace pathwarp
