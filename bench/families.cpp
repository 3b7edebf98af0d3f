#include "bench/families.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "coverage/equations.hpp"
#include "runtime/random.hpp"

namespace pathwarp::bench {
namespace {

Polynomial x(int index) { return Polynomial::variable(index); }

std::size_t whole_power(int base, int exponent) { return std::llround(std::pow(base, exponent)); }

Polynomial with_whole_coefficients(const Polynomial& polynomial) {
    mpz_class numerators = 0;
    mpz_class denominators = 1;
    for (const auto& term : polynomial.terms()) {
        numerators = gcd(numerators, term.second.re.get_num());
        denominators = lcm(denominators, term.second.re.get_den());
    }
    return polynomial * Rational(denominators, numerators);
}

/// The last term has the first variables, and their first mention sets their order.
std::string sum_of_terms(const Polynomial& polynomial) {
    std::string text;
    for (auto term = polynomial.terms().rbegin(); term != polynomial.terms().rend(); ++term) {
        text += term->second.re < 0 ? "-" : text.empty() ? "" : "+";
        text += Rational(abs(term->second.re)).get_str();
        for (std::size_t i = 0; i < term->first.size(); ++i) {
            if (term->first[i] > 0) text += fmt::format("*x{}", i + 1);
            if (term->first[i] > 1) text += fmt::format("^{}", term->first[i]);
        }
    }
    return text;
}

Family written_out(std::string name, const CoverageProblem& problem, std::size_t roots) {
    const CoverageModel model = make_model(problem);
    std::vector<Polynomial> scaled;
    scaled.reserve(problem.vehicles);
    for (int i = 0; i < problem.vehicles; ++i)
        scaled.push_back((x(i) - model.scaling.centre) * Rational(1 / model.scaling.half_width));
    Family family{std::move(name), {}, roots};
    for (const Formula& equation : reduced_equations(model)) {
        family.equations.push_back(with_whole_coefficients(substitute(equation.expanded, scaled)));
    }
    return family;
}

}  // namespace

std::string Family::text() const {
    int unknowns = 0;
    for (const Polynomial& equation : equations) unknowns = std::max(unknowns, equation.variable_count());
    std::string text = std::to_string(equations.size());
    text += unknowns == std::ssize(equations) ? "\n" : fmt::format(" {}\n", unknowns);
    for (const Polynomial& equation : equations) text += sum_of_terms(equation) + ";\n";
    return text;
}

Family katsura(int n) {
    const auto u = [n](int k) { return std::abs(k) <= n ? x(std::abs(k)) : Polynomial(); };
    std::vector<Polynomial> equations{-1};
    for (int k = -n; k <= n; ++k) equations[0] += u(k);
    for (int m = 0; m < n; ++m) {
        Polynomial& equation = equations.emplace_back(-u(m));
        for (int k = -n; k <= n; ++k) equation += u(k) * u(m - k);
    }
    return {fmt::format("katsura{}", n), equations, whole_power(2, n)};
}

Family cyclic(int n) {
    std::vector<Polynomial> equations(n);
    for (int first = 0; first < n; ++first) {
        Polynomial product = 1;
        for (int length = 1; length <= n; ++length)
            equations[length - 1] += product = product * x((first + length - 1) % n);
    }
    equations.back() = equations.back() * Rational(1, n) - 1;
    return {fmt::format("cyclic{}", n), equations,
            std::map<int, std::size_t>{{4, 0}, {5, 70}, {6, 156}, {7, 924}, {8, 1152}}.at(n)};
}

Family adjacent_minors(int columns) {
    Family family{fmt::format("adjacent-minors{}", columns), {}, 0};
    for (int j = 0; j + 1 < columns; ++j)
        family.equations.push_back(x(2 * j) * x(2 * j + 3) - x(2 * j + 2) * x(2 * j + 1));
    return family;
}

Family noon(int n) {
    Polynomial squares;
    for (int i = 0; i < n; ++i) squares += x(i) * x(i);
    std::vector<Polynomial> equations(n);
    for (int i = 0; i < n; ++i) equations[i] = 10 * x(i) * (squares - x(i) * x(i)) - 11 * x(i) + 10;
    return {fmt::format("noon{}", n), equations, whole_power(3, n) - 2UL * n};
}

Family eco(int n) {
    std::vector<Polynomial> equations(n, 1);
    for (int k = 0; k < n - 1; ++k) {
        Polynomial sum = x(k);
        for (int i = 0; i + k + 1 < n - 1; ++i) sum += x(i) * x(i + k + 1);
        equations[k] = sum * x(n - 1) - (k + 1);
        equations.back() += x(k);
    }
    return {fmt::format("eco{}", n), equations, whole_power(2, n - 2)};
}

Family reimer(int n) {
    std::vector<Polynomial> equations(n, -1);
    for (int k = 0; k < n; ++k) {
        for (int i = 0; i < n; ++i) equations[k] += (i % 2 == 0 ? 2 : -2) * power(x(i), k + 2);
    }
    return {fmt::format("reimer{}", n), equations,
            std::map<int, std::size_t>{{3, 12}, {4, 36}, {5, 144}, {6, 576}}.at(n)};
}

CoverageProblem quadratic_problem(int vehicles) {
    return {.density = "3 + x + 2*x^2", .interval = {0, 1}, .vehicles = vehicles};
}

CoverageProblem two_peak_problem(int vehicles) {
    return {.density = "x^2 - x^4", .interval = {-1, 1}, .vehicles = vehicles};
}

Family cover_quadratic(int vehicles) {
    return written_out(fmt::format("cover-quadratic{}", vehicles), quadratic_problem(vehicles),
                       whole_power(3, vehicles) - whole_power(2, vehicles));
}

Family cover_two_peak_5() { return written_out("cover-twopeak5", two_peak_problem(5), 1424); }

std::vector<double> random_quadratic_densities(int count) {
    Random random(1);
    std::vector<double> coefficients;
    for (int k = 0; k < count; ++k)
        coefficients.insert(coefficients.end(),
                            {1.1 + random.uniform(), 2 * random.uniform() - 1, 0.1 + random.uniform()});
    return coefficients;
}

}  // namespace pathwarp::bench
