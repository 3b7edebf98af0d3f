#include "pathwarp/system.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/limits.hpp"
#include "algebra/parser.hpp"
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
    Formula formula;
    Scope scope;
};

struct System::State {
    Scope scope;
    std::vector<Formula> equations;
    VariableGroups groups;
    std::vector<std::string> warnings;
};

Expr::Expr(State state) {
    // A sum that is built term by term would otherwise be too deep to walk.
    if (state.formula.form.depth() > 4 * limits::kNesting) state.formula = Formula(std::move(state.formula.expanded));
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
    return Expr(State{Polynomial(parse_constant(constant, "constant")), nullptr});
}

Expr& Expr::operator+=(const Expr& other) {
    const DefaultFloatingPoint environment;
    const Formula& a = state_->formula;
    const Formula& b = other.state_->formula;
    return *this = Expr(State{{a.expanded + b.expanded, a.form + b.form}, join(state_->scope, other.state_->scope)});
}

Expr& Expr::operator-=(const Expr& other) { return *this += Expr(-1) * other; }

Expr& Expr::operator*=(const Expr& other) {
    const DefaultFloatingPoint environment;
    const Formula& a = state_->formula;
    const Formula& b = other.state_->formula;
    return *this = Expr(State{{checked_product(a.expanded, b.expanded), a.form * b.form},
                              join(state_->scope, other.state_->scope)});
}

Expr& Expr::operator/=(const Expr& other) {
    const DefaultFloatingPoint environment;
    const Polynomial& divisor = other.state_->formula.expanded;
    if (!divisor.is_constant()) throw InputError("dividing by a variable does not give a polynomial");
    if (divisor.is_zero()) throw InputError("division by zero");
    return *this *= Expr(State{Polynomial(reciprocal(divisor.coefficient({}))), nullptr});
}

Expr pow(const Expr& base, int exponent) {
    const DefaultFloatingPoint environment;
    if (exponent < 0) throw InputError("an exponent cannot be negative");
    const Formula& formula = base.state_->formula;
    check_degree(static_cast<long>(exponent) * std::max(1, formula.expanded.degree()));
    Polynomial expanded = 1;
    for (int k = 0; k < exponent; ++k) expanded = checked_product(expanded, formula.expanded);
    return Expr(Expr::State{{std::move(expanded), Expression::power(formula.form, exponent)}, base.state_->scope});
}

System::System() : state_(std::make_shared<State>()) {}

/// Copies share their state until one of them changes.
System::State& System::edit() {
    if (state_.use_count() > 1) state_ = std::make_shared<State>(*state_);
    return *state_;
}

System System::parse(const std::string& text, const std::vector<std::string>& parameters) {
    const DefaultFloatingPoint environment;
    PolynomialSystem read = read_system(text, "the system", parameters);
    System system;
    for (const std::string& name : read.variables) system.unknown(name);
    for (const std::string& name : parameters) {
        if (std::count(read.parameters.begin(), read.parameters.end(), name) != 1) {
            throw InputError(fmt::format("the parameter {} does not occur in the system, or is named twice", name));
        }
        system.parameter(name);
    }
    *system.state_ = {system.state_->scope, std::move(read.equations), std::move(read.groups),
                      std::move(read.warnings)};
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
    edit().equations.push_back(value.state_->formula);
}

std::vector<std::string> System::unknowns() const { return names(state_->scope, false); }

std::vector<std::string> System::parameters() const { return names(state_->scope, true); }

PolynomialSystem SystemAccess::polynomials(const System& system) {
    const DefaultFloatingPoint environment;
    const System::State& state = *system.state_;
    PolynomialSystem result{system.unknowns(), system.parameters(), state.equations, state.groups, state.warnings};
    if (result.equations.empty()) throw InputError("the system has no equations");
    if (result.variables.empty()) throw InputError("the system has no unknowns");
    std::vector<int> order;
    for (const bool of_parameters : {false, true}) {
        for (const Declaration* next : declarations(state.scope, of_parameters)) order.push_back(next->index);
    }
    renumber(result.equations, order);
    return result;
}

}  // namespace pathwarp
