// With the kernel K(p, x) = loss'(p - x) density(x), component i of the gradient is the integral of K(p_i, x) over
// cell i. The cells' ends appear doubled, as the sums p_i + p_(i+1), which saves a multiplication.
#include "coverage/equations.hpp"

#include <fmt/format.h>

#include "algebra/factor.hpp"
#include "algebra/limits.hpp"
#include "start/continuation.hpp"

namespace pathwarp {
namespace {

// A cell's equation is first written in these variables.
constexpr int kVehicle = 0;
constexpr int kUpper = 1;
constexpr int kLower = 2;
constexpr int kFirstParameter = 3;

Formula variable(int index) { return {Polynomial::variable(index), Expression::variable(index)}; }

int vanishing_order(Polynomial density, int end) {
    int order = 0;
    for (; value_at(density, end) == 0; ++order) density = derivative(density, 0);
    return order;
}

/// The antiderivative of K(p, x) in x, at half the upper end. The density may have parameters after kLower.
Polynomial primitive(const Polynomial& density, const Polynomial& loss) {
    std::vector<Polynomial> values(std::max(kFirstParameter, density.variable_count()));
    for (int k = 0; k < std::ssize(values); ++k) values[k] = Polynomial::variable(k);
    const Polynomial p = values[kVehicle];
    const Polynomial x = values[0] = values[kUpper];
    const Polynomial kernel = substitute(derivative(loss, 0), {p - x}) * substitute(density, values);
    values[kVehicle] = p;
    values[kUpper] = x * Polynomial(Rational(1, 2));
    return substitute(antiderivative(kernel, kUpper), values);
}

/// Gives the coefficient of p^j b^k, which is a datum or a linear form in the parameters.
Expression coefficient(const Polynomial& polynomial, int j, int k) {
    if (polynomial.variable_count() <= kFirstParameter)
        return Expression::datum(polynomial.coefficient(trimmed({j, k})));
    Polynomial form;
    for (const auto& [monomial, value] : polynomial.terms()) {
        Monomial rest = monomial;
        if (std::exchange(rest[kVehicle], 0) == j && std::exchange(rest[kUpper], 0) == k) form.add_term(rest, value);
    }
    return horner_form(form);
}

std::vector<Expression> powers_of_upper(int degree) {
    std::vector<Expression> powers{1};
    for (int k = 0; k < degree; ++k) powers.push_back(powers.back() * Expression::variable(kUpper));
    return powers;
}

class CellEquations {
public:
    CellEquations(const Polynomial& density, const Polynomial& loss)
        : density_(density), loss_degree_(loss.degree()), primitive_(primitive(density, loss)) {}

    /// (b^(k+1) - a^(k+1)) / (b - a) is h_k = a h_(k-1) + b^k, so the width divides out with no cancellation.
    Formula inner() const {
        std::vector<Expression> sums = powers_of_upper(degree());
        for (std::size_t k = 1; k < sums.size(); ++k) sums[k] = sums[k] + Expression::variable(kLower) * sums[k - 1];
        return combine(primitive_, 1, sums);
    }

    /// The cell between the interval's `end`, which is -1 or 1, and a moving end.
    Formula outer(int end) const {
        const int order = density_.variable_count() > 1 ? 0 : vanishing_order(density_, end);
        const Polynomial reduced =
            exact_quotient(primitive_ - at_end(end), power(Polynomial::variable(kUpper) - 2 * end, order + 1));
        return combine(reduced, 0, powers_of_upper(degree() - order));
    }

    /// The cell of a lone vehicle.
    Formula whole() const { return at_end(1) - at_end(-1); }

private:
    int degree() const { return density_.degree_in(0) + loss_degree_ - 1; }

    Polynomial at_end(int end) const {
        std::vector<Polynomial> values(std::max(kFirstParameter, primitive_.variable_count()));
        for (int k = 0; k < std::ssize(values); ++k)
            values[k] = k == kUpper ? Polynomial(2 * end) : Polynomial::variable(k);
        return substitute(primitive_, values);
    }

    /// The sum of p^j basis[k] times the source's coefficient of p^j b^(k + offset), by Horner's rule in p.
    Formula combine(const Polynomial& source, int offset, const std::vector<Expression>& basis) const {
        const int count = static_cast<int>(basis.size());
        Expression total = 0;
        for (int j = std::min(loss_degree_, count) - 1; j >= 0; --j) {
            std::vector<Expression> terms;
            for (int k = 0; j + k < count; ++k) terms.push_back(coefficient(source, j, k + offset) * basis[k]);
            terms.push_back(total * Expression::variable(kVehicle));
            total = Expression::sum(std::move(terms));
        }
        return {expand(total), total};
    }

    const Polynomial& density_;
    int loss_degree_;
    Polynomial primitive_;
};

Formula doubled_end(int left_vehicle) {
    const Formula left = variable(left_vehicle);
    const Formula right = variable(left_vehicle + 1);
    return {left.expanded + right.expanded, left.form + right.form};
}

std::vector<Formula> chain_cells(const CellEquations& cells, int vehicles, int parameters) {
    const auto place = [&](const Formula& cell, int vehicle, const Formula& upper, const Formula& lower) {
        std::vector<Formula> values{variable(vehicle), upper, lower};
        for (int k = 0; k < parameters; ++k) values.push_back(variable(vehicles + k));
        return substitute(cell, values);
    };
    const int last = vehicles - 1;
    if (last == 0) return {place(cells.whole(), 0, {}, {})};
    std::vector<Formula> equations{place(cells.outer(-1), 0, doubled_end(0), {})};
    const Formula inner = last > 1 ? cells.inner() : Formula();
    for (int i = 1; i < last; ++i) equations.push_back(place(inner, i, doubled_end(i), doubled_end(i - 1)));
    equations.push_back(place(cells.outer(1), last, doubled_end(last - 1), {}));
    return equations;
}

void check_size(const CoverageModel& model) {
    if (model.vehicles > limits::kVariables) {
        throw InputError(fmt::format("homotopy takes at most {} vehicles", limits::kVariables));
    }
    checked_path_count(reduced_path_count(model));
}

}  // namespace

mpz_class reduced_path_count(const CoverageModel& model) {
    if (model.vehicles == 1) return model.loss.degree() - 1;
    const int degree = model.density.degree() + model.loss.degree() - 1;
    mpz_class count;
    mpz_ui_pow_ui(count.get_mpz_t(), degree, model.vehicles - 2);
    for (const int end : {-1, 1}) count *= degree - vanishing_order(model.density, end);
    return count;
}

std::vector<Formula> reduced_equations(const CoverageModel& model) {
    check_size(model);
    return chain_cells(CellEquations(model.density, model.loss), model.vehicles, 0);
}

PolynomialSystem family_equations(const CoverageModel& model, int degree) {
    CoverageModel generic = model;
    generic.density = 2 + power(Polynomial::variable(0), degree);
    check_size(generic);
    PolynomialSystem system;
    Polynomial density;
    for (int k = 0; k <= degree; ++k) {
        density += Polynomial::variable(kFirstParameter + k) * power(Polynomial::variable(0), k);
        system.parameters.push_back(fmt::format("c{}", k));
    }
    for (int i = 1; i <= model.vehicles; ++i) system.variables.push_back(fmt::format("p{}", i));
    system.equations = chain_cells(CellEquations(density, model.loss), model.vehicles, degree + 1);
    return system;
}

std::vector<Polynomial> gradient_equations(const CoverageModel& model) {
    check_size(model);
    const Polynomial integral = primitive(model.density, model.loss);
    std::vector<Polynomial> equations;
    for (int i = 0; i < model.vehicles; ++i) {
        const Polynomial lower = i == 0 ? Polynomial(-2) : doubled_end(i - 1).expanded;
        const Polynomial upper = i == model.vehicles - 1 ? Polynomial(2) : doubled_end(i).expanded;
        const Polynomial p = Polynomial::variable(i);
        equations.push_back(substitute(integral, {p, upper}) - substitute(integral, {p, lower}));
    }
    return equations;
}

}  // namespace pathwarp
