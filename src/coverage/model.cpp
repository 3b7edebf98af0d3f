#include "coverage/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/limits.hpp"
#include "algebra/parser.hpp"
#include "algebra/sign.hpp"

namespace pathwarp {
namespace {

constexpr const char* kInfiniteInterval = "a polynomial density has infinite mass on an infinite interval";

Polynomial read_polynomial(const std::string& text, std::string_view variable, const std::string& title, int most) {
    Polynomial polynomial = parse_univariate(text, variable, title);
    if (polynomial.degree() > most) {
        throw InputError(fmt::format("the {} has degree {}, above the limit of {}", title, polynomial.degree(), most));
    }
    return polynomial;
}

void check_interval(const Interval& interval) {
    const double low = nearest_double(interval.low);
    const double high = nearest_double(interval.high);
    if (interval.low >= interval.high) {
        throw InputError(fmt::format("the interval's first end, {}, must be less than its second, {}", low, high));
    }
    if (!std::isfinite(low) || !std::isfinite(high)) throw InputError("the interval's ends are too large for a double");
    if (low == high) throw InputError("the interval's ends are too close for a double to tell them apart");
}

void check_density(const Polynomial& density, const Interval& interval) {
    if (density.is_zero()) throw InputError("the density is zero everywhere, so every placement costs the same");
    // Scaling raises the ends to the degree.
    const std::size_t end_bits = std::max(bit_length(interval.low), bit_length(interval.high));
    if (density.degree() * end_bits > 2 * limits::kNumberBits) {
        throw InputError(
            fmt::format("the interval's ends have too many digits for a density of degree {}", density.degree()));
    }
    if (const auto point = find_negative_point(density, interval.low, interval.high)) {
        throw InputError(fmt::format("the density is negative at x = {}, where it is {}", approximate(*point),
                                     approximate(value_at(density, *point))));
    }
}

void check_cost(const Polynomial& cost, const Rational& greatest) {
    if (cost.is_constant()) throw InputError("the cost is constant, so every placement costs the same");
    if (value_at(cost, 0) < 0) throw InputError("the cost is negative at s = 0");
    if (const auto point = find_negative_point(derivative(cost, 0), 0, greatest)) {
        throw InputError(fmt::format("the cost falls at s = {}; it must not fall on [0, {}]", approximate(*point),
                                     approximate(greatest)));
    }
}

/// Divides by the largest coefficient, and returns it.
Rational normalize(Polynomial& polynomial) {
    Rational largest;
    for (const Rational& coefficient : dense_coefficients(polynomial))
        largest = std::max<Rational>(largest, abs(coefficient));
    polynomial = polynomial * Polynomial(Rational(1 / largest));
    return largest;
}

}  // namespace

Interval parse_interval(const std::string& low, const std::string& high) {
    for (const std::string& end : {low, high}) {
        if (end.ends_with("inf") || end.ends_with("Inf") || end.ends_with("infinity") || end.ends_with("∞")) {
            throw InputError(kInfiniteInterval);
        }
    }
    return {parse_constant(low, "interval"), parse_constant(high, "interval")};
}

CoverageModel make_model(const std::string& density, const Interval& interval, int vehicles, const std::string& cost) {
    const Polynomial phi = read_polynomial(density, "x", "density", limits::kDensityDegree);
    const Polynomial f = read_polynomial(cost, "s", "cost", limits::kCostDegree);
    if (vehicles < 1) throw InputError("there must be at least one vehicle");
    check_interval(interval);
    check_cost(f, power(interval.high - interval.low, 2));

    CoverageModel uniform{.density = 1, .loss = {}, .vehicles = vehicles, .scaling = {}};
    Scaling& scaling = uniform.scaling;
    scaling.centre = (interval.low + interval.high) / 2;
    scaling.half_width = (interval.high - interval.low) / 2;
    const Polynomial offset = Polynomial(scaling.half_width) * Polynomial::variable(0);
    uniform.loss = (substitute(f, {offset * offset}) - value_at(f, 0)) * Polynomial(Rational(1, 2));
    scaling.cost_unit = scaling.half_width * normalize(uniform.loss);
    scaling.fixed_cost = value_at(f, 0) * scaling.half_width;
    return with_density(uniform, phi);
}

CoverageModel with_density(CoverageModel uniform, const Polynomial& density) {
    Scaling& scaling = uniform.scaling;
    check_density(density, {scaling.centre - scaling.half_width, scaling.centre + scaling.half_width});
    uniform.density = substitute(density, {scaling.centre + scaling.half_width * Polynomial::variable(0)});
    const Polynomial mass = antiderivative(uniform.density, 0);
    scaling.fixed_cost *= (value_at(mass, 1) - value_at(mass, -1)) / 2;
    scaling.cost_unit *= normalize(uniform.density);
    if (std::abs(log2_magnitude(Rational(scaling.cost_unit + scaling.fixed_cost))) > 960) {
        throw InputError("the cost would be too large or too small for a double; use other units");
    }
    return uniform;
}

CoverageModel make_model(const CoverageProblem& problem) {
    const auto [low, high] = problem.interval;
    if (std::isnan(low) || std::isnan(high)) throw InputError("an end of the interval is not a number");
    if (std::isinf(low) || std::isinf(high)) throw InputError(kInfiniteInterval);
    return make_model(problem.density, {shortest_decimal(low), shortest_decimal(high)}, problem.vehicles, problem.cost);
}

}  // namespace pathwarp
