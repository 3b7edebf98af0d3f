#include "io/system_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "algebra/limits.hpp"
#include "pathwarp/errors.hpp"

namespace pathwarp {

void refuse_function_call(const Token& name, Lexer& lexer) {
    constexpr std::array<std::string_view, 20> kFunctions{"sin",  "cos",  "tan",  "cot", "asin", "acos", "atan",
                                                          "sinh", "cosh", "tanh", "exp", "log",  "ln",   "sqrt",
                                                          "cbrt", "abs",  "conj", "pow", "min",  "max"};
    std::string lower(name.text);
    for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (std::find(kFunctions.begin(), kFunctions.end(), lower) == kFunctions.end()) return;
    const Token& next = lexer.peek();
    if (next.is('(') || next.is('[') || next.kind == Token::Kind::name || next.kind == Token::Kind::superscript) {
        lexer.fail(name.offset, fmt::format("{} is a function, and only polynomials can be solved", name.text));
    }
}

std::string blank_comments(std::string text, std::initializer_list<std::string_view> markers) {
    for (const std::string_view marker : markers) {
        for (std::size_t at = text.find(marker); at != std::string::npos; at = text.find(marker, at)) {
            for (; at < text.size() && text[at] != '\n'; ++at) text[at] = ' ';
        }
    }
    return text;
}

bool SystemBuilder::is_parameter(std::string_view name) const {
    return std::find(parameter_names_.begin(), parameter_names_.end(), name) != parameter_names_.end();
}

bool SystemBuilder::has_unknown(const Polynomial& polynomial) const {
    return std::any_of(unknowns_.begin(), unknowns_.end(),
                       [&](const std::string& name) { return polynomial.degree_in(numbers_.at(name)) > 0; });
}

Formula SystemBuilder::variable(const Token& name, const Lexer& lexer) {
    auto found = numbers_.find(name.text);
    if (found == numbers_.end()) {
        if (!is_parameter(name.text)) unknowns_.emplace_back(name.text);
        if (unknowns_.size() > limits::kVariables) {
            lexer.fail(name.offset, fmt::format("there are more unknowns than the limit of {}", limits::kVariables));
        }
        found = numbers_.emplace(name.text, numbers_.size()).first;
    }
    return {Polynomial::variable(found->second), Expression::variable(found->second)};
}

Formula SystemBuilder::resolve(const Token& name, Lexer& lexer) {
    if (name.text == "i" || name.text == "I") return {Gaussian(0, 1), Gaussian(0, 1)};
    refuse_function_call(name, lexer);
    return variable(name, lexer);
}

Formula SystemBuilder::parse(Lexer& lexer) {
    return parse(lexer, [&](const Token& name) { return resolve(name, lexer); });
}

void SystemBuilder::add_equation(Formula equation, const Lexer& lexer, std::size_t offset) {
    if (equations_.size() >= limits::kEquations) {
        lexer.fail(offset, fmt::format("there are more equations than the limit of {}", limits::kEquations));
    }
    equations_.push_back(std::move(equation));
}

PolynomialSystem SystemBuilder::finish(const std::string& title) {
    if (equations_.empty()) throw InputError(title + " has no equations");
    if (unknowns_.empty()) throw InputError(title + " has no unknowns");
    PolynomialSystem system{unknowns_, {}, std::move(equations_), {}, {}};
    std::vector<int> order;
    for (const std::string& name : unknowns_) order.push_back(numbers_.at(name));
    for (const std::string& name : parameter_names_) {
        if (knows(name)) order.push_back(numbers_.at(system.parameters.emplace_back(name)));
    }
    renumber(system.equations, order);
    return system;
}

}  // namespace pathwarp
