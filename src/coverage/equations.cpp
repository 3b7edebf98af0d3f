// With the kernel K(p, x) = loss'(p - x) density(x), component i of the gradient is the integral of K(p_i, x) over
// cell i. The cells' ends appear doubled, as the sums p_i + p_(i+1), which saves a multiplication.
#include "coverage/equations.hpp"

#include <fmt/format.h>

#include "algebra/factor.hpp"
#include "algebra/limits.hpp"
#include "start/route.hpp"

namespace pathwarp {
namespace {

// A cell's equation is first written in these variables.
constexpr int kVehicle = 0;
constexpr int kUpper = 1;
constexpr int kLower = 2;

Formula variable(int index) { return {Polynomial::variable(index), Expression::variable(index)}; }

int vanishing_order(Polynomial density, int end) {
    int order = 0;
    for (; value_at(density, end) == 0; ++order) density = derivative(density, 0);
    return order;
}

int kernel_degree(const CoverageModel& model) { return model.density.degree() + model.loss.degree() - 1; }

/// The antiderivative of K(p, x) in x, at half the upper end.
Polynomial primitive(const CoverageModel& model) {
    const Polynomial p = Polynomial::variable(kVehicle);
    const Polynomial x = Polynomial::variable(kUpper);
    const Polynomial kernel = substitute(derivative(model.loss, 0), {p - x}) * substitute(model.density, {x});
    return substitute(antiderivative(kernel, kUpper), {p, x * Polynomial(Rational(1, 2))});
}

Gaussian coefficient(const Polynomial& polynomial, int vehicle_power, int end_power) {
    if (end_power > 0) return polynomial.coefficient({vehicle_power, end_power});
    return polynomial.coefficient(vehicle_power > 0 ? Monomial{vehicle_power} : Monomial{});
}

/// The sum of c(j, k) p^j basis[k] over j < loss degree and j + k <= degree, by Horner's rule in p.
template <class Coefficient>
Formula combine(const CoverageModel& model, int degree, const std::vector<Expression>& basis, Coefficient c) {
    Expression total = 0;
    for (int j = std::min(model.loss.degree() - 1, degree); j >= 0; --j) {
        std::vector<Expression> terms;
        for (int k = 0; j + k <= degree; ++k) terms.push_back(Expression::datum(c(j, k)) * basis[k]);
        terms.push_back(total * Expression::variable(kVehicle));
        total = Expression::sum(std::move(terms));
    }
    return {expand(total), total};
}

std::vector<Expression> powers_of_upper(int degree) {
    std::vector<Expression> powers{1};
    for (int k = 0; k < degree; ++k) powers.push_back(powers.back() * Expression::variable(kUpper));
    return powers;
}

/// (b^(k+1) - a^(k+1)) / (b - a) is h_k = a h_(k-1) + b^k, so the width divides out with no cancellation.
Formula inner_cell(const CoverageModel& model, const Polynomial& primitive) {
    std::vector<Expression> sums = powers_of_upper(kernel_degree(model));
    for (std::size_t k = 1; k < sums.size(); ++k) sums[k] = sums[k] + Expression::variable(kLower) * sums[k - 1];
    return combine(model, kernel_degree(model), sums, [&](int j, int k) { return coefficient(primitive, j, k + 1); });
}

/// The cell between the interval's `end`, which is -1 or 1, and a moving end.
Formula outer_cell(const CoverageModel& model, const Polynomial& primitive, int end) {
    const int order = vanishing_order(model.density, end);
    const Polynomial integral = primitive - substitute(primitive, {Polynomial::variable(kVehicle), 2 * end});
    const Polynomial reduced = exact_quotient(integral, power(Polynomial::variable(kUpper) - 2 * end, order + 1));
    const int degree = kernel_degree(model) - order;
    return combine(model, degree, powers_of_upper(degree), [&](int j, int k) { return coefficient(reduced, j, k); });
}

Formula doubled_end(int left_vehicle) {
    const Formula left = variable(left_vehicle);
    const Formula right = variable(left_vehicle + 1);
    return {left.expanded + right.expanded, left.form + right.form};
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
    mpz_class count;
    mpz_ui_pow_ui(count.get_mpz_t(), kernel_degree(model), model.vehicles - 2);
    for (const int end : {-1, 1}) count *= kernel_degree(model) - vanishing_order(model.density, end);
    return count;
}

std::vector<Formula> reduced_equations(const CoverageModel& model) {
    check_size(model);
    const int last = model.vehicles - 1;
    if (last == 0) return {gradient_equations(model).front()};
    const Polynomial integral = primitive(model);
    std::vector<Formula> equations{substitute(outer_cell(model, integral, -1), {variable(0), doubled_end(0)})};
    const Formula inner = last > 1 ? inner_cell(model, integral) : Formula();
    for (int i = 1; i < last; ++i)
        equations.push_back(substitute(inner, {variable(i), doubled_end(i), doubled_end(i - 1)}));
    equations.push_back(substitute(outer_cell(model, integral, 1), {variable(last), doubled_end(last - 1)}));
    return equations;
}

std::vector<Polynomial> gradient_equations(const CoverageModel& model) {
    check_size(model);
    const Polynomial integral = primitive(model);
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
