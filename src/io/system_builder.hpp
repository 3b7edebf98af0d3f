// What the readers of all formats share: the names of a system's variables, and its equations so far.
#pragma once

#include <map>

#include "algebra/parser.hpp"
#include "algebra/system.hpp"

namespace pathwarp {

class SystemBuilder {
public:
    /// A name among `parameters` is no unknown.
    explicit SystemBuilder(std::vector<std::string> parameters) : parameter_names_(std::move(parameters)) {}

    bool knows(std::string_view name) const { return numbers_.contains(name); }
    bool is_parameter(std::string_view name) const;
    bool has_unknown(const Polynomial& polynomial) const;
    std::size_t unknown_count() const { return unknowns_.size(); }
    std::size_t equation_count() const { return equations_.size(); }

    /// The variable of that name, which is declared if it is new.
    Formula variable(const Token& name, const Lexer& lexer);
    /// This works like variable(), but i and I are the imaginary unit, and a call such as sin(x) is refused.
    Formula resolve(const Token& name, Lexer& lexer);

    Formula parse(Lexer& lexer, const NameResolver& resolver) { return parse_formula(lexer, resolver, budget_); }
    Formula parse(Lexer& lexer);
    ExpansionBudget& budget() { return budget_; }
    void add_equation(Formula equation, const Lexer& lexer, std::size_t offset);

    /// Throws an InputError if there is no equation or no unknown.
    PolynomialSystem finish(const std::string& title);

private:
    std::vector<std::string> parameter_names_;
    /// Variables are numbered in the order in which they first appear.
    std::map<std::string, int, std::less<>> numbers_;
    std::vector<std::string> unknowns_;
    std::vector<Formula> equations_;
    ExpansionBudget budget_;
};

/// Fails if the name is that of a function which is no polynomial, and is being called.
void refuse_function_call(const Token& name, Lexer& lexer);

/// Turns everything from one of the `markers` to the end of its line into spaces, which keeps lines and columns.
std::string blank_comments(std::string text, std::initializer_list<std::string_view> markers);

}  // namespace pathwarp
