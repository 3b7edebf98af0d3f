#include "io/system_builder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/indexed_names.hpp"

namespace pathwarp {

bool SystemBuilder::is_parameter(std::string_view name) const { return std::ranges::count(parameter_names_, name) > 0; }

Formula SystemBuilder::variable(std::string_view name, std::size_t offset) try {
    const auto [entry, is_new] = numbers_.try_emplace(name_key(name), table_.size());
    if (!is_new) return {Polynomial::variable(entry->second), Expression::variable(entry->second)};
    if (is_parameter(name)) return table_.declare(std::string(name), VariableTable::Role::parameter);
    unknowns_.push_back(entry->second);
    return table_.declare(std::string(name), VariableTable::Role::unknown);
} catch (const FormulaError& error) {
    lexer_.fail(offset, error.what());
}

void SystemBuilder::add_equation(Formula equation, std::size_t offset) {
    if (equations_.size() >= limits::kEquations)
        lexer_.fail(offset, fmt::format("there are more equations than the limit of {}", limits::kEquations));
    equations_.push_back(std::move(equation));
}

void SystemBuilder::add_inequation(const Formula& difference, std::size_t offset) try {
    table_.exclude_zeros(difference);
} catch (const FormulaError& error) {
    lexer_.fail(offset, error.what());
}

SystemDraft SystemBuilder::finish(const std::string& title) {
    if (equations_.empty()) throw InputError(title + " has no equations");
    if (unknowns_.empty()) throw InputError(title + " has no unknowns");
    SystemDraft system{std::move(table_), std::move(equations_), unknowns_};
    for (const std::string& name : parameter_names_) {
        if (const auto found = numbers_.extract(name_key(name))) system.parameters.push_back(found.mapped());
    }
    return system;
}

SystemDraft build_system(const Outline& outline, const Lexer& lexer, const std::string& title) {
    std::vector<std::string> parameters;
    for (const Outline::Variable& parameter : outline.parameters) parameters.push_back(parameter.name);
    SystemBuilder builder(std::move(parameters), lexer);
    for (const auto* variables : {&outline.unknowns, &outline.parameters}) {
        for (const auto& [name, offset] : *variables) builder.variable(name, offset);
    }
    std::map<std::size_t, Formula> values;
    const NameResolver resolve = [&](const Syntax& name) {
        if (name.is(Syntax::Kind::name)) return builder.variable(name.text, name.offset);
        const auto found = values.find(name.definition);
        if (found == values.end())
            throw FormulaError(fmt::format("{} is a list or an equation, and cannot be part of a formula", name.text));
        builder.table().budget().charge(found->second.expanded);
        return found->second;
    };
    for (std::size_t k = 0; k < outline.definitions.size(); ++k) {
        if (outline.definitions[k] != nullptr)
            values[k] = with_bounded_depth(builder.evaluate(*outline.definitions[k], resolve));
    }
    for (const Condition& condition : outline.conditions) {
        Formula value = builder.evaluate(*condition.left, resolve);
        if (condition.right != nullptr) {
            const Formula right = builder.evaluate(*condition.right, resolve);
            // The factors of p in p != 0 are excluded one by one.
            if (!condition.is_inequation || !right.expanded.is_zero())
                value = {value.expanded - right.expanded, value.form - right.form};
        }
        if (condition.is_inequation) {
            builder.add_inequation(value, condition.left->offset);
        } else {
            builder.add_equation(std::move(value), condition.left->offset);
        }
    }
    SystemDraft system = builder.finish(title);
    system.warnings.insert(system.warnings.begin(), outline.warnings.begin(), outline.warnings.end());
    return system;
}

}  // namespace pathwarp
