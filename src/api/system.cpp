#include "pathwarp/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "algebra/evaluator.hpp"
#include "algebra/limits.hpp"
#include "api/system_access.hpp"
#include "io/system_reader.hpp"
#include "runtime/floating_point.hpp"

namespace pathwarp {

/// Each declaration is an object of its own, so copies of a System share variables and other Systems do not.
struct Declaration {
    std::string name;
    bool is_parameter;
    int index;
    std::shared_ptr<const Declaration> previous;
};

using Scope = std::shared_ptr<const Declaration>;

namespace {

bool includes(const Scope& scope, const Scope& part) {
    const Declaration* found = scope.get();
    while (found != nullptr && found != part.get()) found = found->previous.get();
    return found == part.get();
}

Scope join(const Scope& first, const Scope& second) {
    if (includes(first, second)) return first;
    if (includes(second, first)) return second;
    throw InputError("an expression mixes variables of different systems");
}

std::vector<const Declaration*> declarations(const Scope& scope, bool of_parameters) {
    std::vector<const Declaration*> found;
    for (const Declaration* next = scope.get(); next != nullptr; next = next->previous.get()) {
        if (next->is_parameter == of_parameters) found.insert(found.begin(), next);
    }
    return found;
}

std::vector<std::string> names(const Scope& scope, bool of_parameters) {
    std::vector<std::string> found;
    for (const Declaration* next : declarations(scope, of_parameters)) found.push_back(next->name);
    return found;
}

VariableTable::Role role_of(const Declaration& declaration) {
    return declaration.is_parameter ? VariableTable::Role::parameter : VariableTable::Role::unknown;
}

void check_degree(long degree) {
    if (degree > limits::kDegree) throw InputError(fmt::format("the degree is above the limit of {}", limits::kDegree));
}

Polynomial checked_product(const Polynomial& left, const Polynomial& right) {
    check_degree(left.degree() + right.degree());
    if (left.terms().size() * right.terms().size() > limits::kExpansionWork ||
        left.bit_length() + right.bit_length() > limits::kNumberBits) {
        throw InputError("a product has more terms or longer numbers than the limit");
    }
    return left * right;
}

}  // namespace

struct Expr::State {
    /// Gives the formula in the table's variables.
    Formula in(VariableTable& target) const {
        if (table) return target.adopt({formula}, *table).front();
        std::vector<Formula> values(scope ? scope->index + 1 : 0);
        for (const Declaration* next = scope.get(); next != nullptr; next = next->previous.get())
            values[next->index] = target.find_or_declare(next->name, role_of(*next));
        return substitute(formula, values);
    }

    /// Gives the operation's result on the two formulas, once they are in the same variables.
    template <class Operation>
    State combined(const State& other, Operation operation) const {
        const DefaultFloatingPoint environment;
        const Scope both = join(scope, other.scope);
        if (table == other.table || (!other.scope && !other.table))
            return {operation(formula, other.formula), both, table};
        if (!scope && !table) return {operation(formula, other.formula), both, other.table};
        auto merged = table ? std::make_shared<VariableTable>(*table) : std::make_shared<VariableTable>();
        const Formula own = table ? formula : in(*merged);
        return {operation(own, other.in(*merged)), both, merged};
    }

    State inverse() const {
        const DefaultFloatingPoint environment;
        if (formula.expanded.is_constant()) return {VariableTable().reciprocal(formula), scope, table};
        auto extended = std::make_shared<VariableTable>();
        return {extended->reciprocal(in(*extended)), scope, extended};
    }

    Formula formula;
    Scope scope;
    /// A formula with a quotient or an irrational constant is in this table's variables, and any other in the scope's.
    std::shared_ptr<const VariableTable> table = {};
};

struct System::State {
    /// Formulas with a table are in its variables, and the others in the scope's. A table has its inequations.
    struct Part {
        std::vector<Formula> equations;
        std::shared_ptr<const VariableTable> table;
    };

    Scope scope;
    std::vector<Part> parts;
    VariableGroups groups;
    std::vector<std::string> warnings;
};

Expr::Expr(State state) {
    // A sum that is built term by term would otherwise be too deep to walk.
    state.formula = with_bounded_depth(std::move(state.formula));
    state_ = std::make_shared<const State>(std::move(state));
}

Expr::Expr(std::complex<double> constant) {
    const DefaultFloatingPoint environment;
    if (!std::isfinite(constant.real()) || !std::isfinite(constant.imag()))
        throw InputError("a coefficient is not finite");
    *this = Expr(
        State{Polynomial(Gaussian(shortest_decimal(constant.real()), shortest_decimal(constant.imag()))), nullptr});
}

Expr Expr::exact(const std::string& constant) {
    const DefaultFloatingPoint environment;
    auto table = std::make_shared<VariableTable>();
    const Polynomial value = parse_number(constant, "constant", *table);
    return Expr(State{value, nullptr, value.is_constant() ? nullptr : table});
}

Expr& Expr::operator+=(const Expr& other) {
    return *this = Expr(state_->combined(*other.state_, [](const Formula& a, const Formula& b) {
        return Formula(a.expanded + b.expanded, a.form + b.form);
    }));
}

Expr& Expr::operator-=(const Expr& other) { return *this += Expr(-1) * other; }

Expr& Expr::operator*=(const Expr& other) {
    return *this = Expr(state_->combined(*other.state_, [](const Formula& a, const Formula& b) {
        return Formula(checked_product(a.expanded, b.expanded), a.form * b.form);
    }));
}

Expr& Expr::operator/=(const Expr& other) { return *this *= Expr(other.state_->inverse()); }

Expr pow(const Expr& base, int exponent) {
    const DefaultFloatingPoint environment;
    Expr::State result = exponent < 0 ? base.state_->inverse() : *base.state_;
    const Formula& formula = result.formula;
    check_degree(std::abs(static_cast<long>(exponent)) * std::max(1, formula.expanded.degree()));
    Polynomial expanded = 1;
    for (int k = 0; k < std::abs(exponent); ++k) expanded = checked_product(expanded, formula.expanded);
    result.formula = {std::move(expanded), Expression::power(formula.form, std::abs(exponent))};
    return Expr(std::move(result));
}

System::System() : state_(std::make_shared<State>()) {}

/// Copies share their state until one of them changes.
System::State& System::edit() {
    if (state_.use_count() > 1) state_ = std::make_shared<State>(*state_);
    return *state_;
}

System System::parse(const std::string& text, const std::vector<std::string>& parameters) {
    return parse_for(text, {}, parameters);
}

System System::parse_for(const std::string& text, const std::vector<std::string>& unknowns,
                         const std::vector<std::string>& parameters, bool expects_curves) {
    const DefaultFloatingPoint environment;
    std::vector<std::string> variables = unknowns;
    variables.insert(variables.end(), parameters.begin(), parameters.end());
    SystemDraft read = read_draft(text, "the system", parameters, variables, expects_curves);
    const std::vector<std::string> own = read.table.names(read.unknowns);
    if (!unknowns.empty() && !std::is_permutation(own.begin(), own.end(), unknowns.begin(), unknowns.end()))
        throw InputError(
            fmt::format("the system's unknowns are {}, and not {}", fmt::join(own, " "), fmt::join(unknowns, " ")));
    System system;
    for (const std::string& name : unknowns.empty() ? own : unknowns) system.unknown(name);
    const std::vector<std::string> found = read.table.names(read.parameters);
    for (const std::string& name : parameters) {
        if (std::ranges::count(found, name) != 1 || std::ranges::count(parameters, name) != 1) {
            throw InputError(fmt::format("the parameter {} does not occur in the system, or is named twice", name));
        }
        system.parameter(name);
    }
    State& state = *system.state_;
    state.parts.push_back({std::move(read.equations), std::make_shared<const VariableTable>(std::move(read.table))});
    state.groups = std::move(read.groups);
    const std::vector<std::string> ordered = system.unknowns();
    for (std::vector<int>& group : state.groups) {
        for (int& index : group) index = static_cast<int>(std::ranges::find(ordered, own.at(index)) - ordered.begin());
    }
    state.warnings = std::move(read.warnings);
    return system;
}

Expr System::declare(const std::string& name, bool is_parameter) {
    Scope found = state_->scope;
    while (found && found->name != name) found = found->previous;
    if (found && found->is_parameter != is_parameter)
        throw InputError(name + " cannot be both an unknown and a parameter");
    if (!found) {
        const int most = is_parameter ? limits::kParameters : limits::kVariables;
        if (std::ssize(declarations(state_->scope, is_parameter)) >= most) {
            throw InputError(
                fmt::format("there are more {} than the limit of {}", is_parameter ? "parameters" : "unknowns", most));
        }
        State& state = edit();
        const int index = state.scope ? state.scope->index + 1 : 0;
        found = state.scope = std::make_shared<const Declaration>(Declaration{name, is_parameter, index, state.scope});
        if (!is_parameter) state.groups.clear();
    }
    return Expr(Expr::State{{Polynomial::variable(found->index), Expression::variable(found->index)}, found});
}

Expr System::unknown(const std::string& name) { return declare(name, false); }

Expr System::parameter(const std::string& name) { return declare(name, true); }

void System::add_equation(const Expr& value) {
    if (!includes(state_->scope, value.state_->scope)) throw InputError("the equation has variables of another system");
    edit().parts.push_back({{value.state_->formula}, value.state_->table});
}

void System::add_inequation(const Expr& value) {
    const DefaultFloatingPoint environment;
    if (!includes(state_->scope, value.state_->scope))
        throw InputError("the inequation has variables of another system");
    auto table = std::make_shared<VariableTable>();
    table->exclude_zeros(value.state_->in(*table));
    edit().parts.push_back({{}, table});
}

std::vector<std::string> System::unknowns() const { return names(state_->scope, false); }

std::vector<std::string> System::parameters() const { return names(state_->scope, true); }

std::vector<std::string> System::warnings() const { return state_->warnings; }

PolynomialSystem SystemAccess::polynomials(const System& system) {
    const DefaultFloatingPoint environment;
    const System::State& state = *system.state_;
    SystemDraft draft{.table = {}, .groups = state.groups, .warnings = state.warnings};
    std::vector<const Declaration*> declared;
    for (const Declaration* next = state.scope.get(); next != nullptr; next = next->previous.get())
        declared.push_back(next);
    std::ranges::reverse(declared);
    for (const Declaration* next : declared) {
        draft.table.declare(next->name, role_of(*next));
        (next->is_parameter ? draft.parameters : draft.unknowns).push_back(next->index);
    }
    for (const auto& [equations, table] : state.parts)
        for (Formula& equation : table ? draft.table.adopt(equations, *table) : std::vector(equations))
            draft.equations.push_back(std::move(equation));
    if (draft.equations.empty()) throw InputError("the system has no equations");
    if (draft.unknowns.empty()) throw InputError("the system has no unknowns");
    return std::move(draft).finish();
}

}  // namespace pathwarp
