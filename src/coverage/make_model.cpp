// Checks each kind of coverage problem, and scales it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "algebra/limits.hpp"
#include "algebra/sign.hpp"
#include "coverage/cost.hpp"
#include "coverage/formula_density.hpp"
#include "coverage/model.hpp"
#include "formula/reader.hpp"

namespace pathwarp {
namespace {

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

/// Divides by the largest coefficient, and returns it.
Rational normalize(Polynomial& polynomial) {
    Rational largest;
    for (const Rational& coefficient : dense_coefficients(polynomial))
        largest = std::max<Rational>(largest, abs(coefficient));
    polynomial = polynomial * Polynomial(Rational(1 / largest));
    return largest;
}

/// Checks the vehicles. Unless the setting has a domain, this one is widened to hold the fixed ones.
CoverageModel unscaled_model(const Setting& setting, const Domain& own) {
    CoverageModel model{.vehicles = setting.vehicles,
                        .domain = setting.domain ? setting.domain->rounded : own,
                        .is_ring = setting.is_ring};
    Domain& domain = model.domain;
    if (model.vehicles < 1) throw InputError("there must be at least one vehicle");
    if (model.vehicles > limits::kChainVehicles)
        throw InputError(fmt::format("there are more vehicles than the limit of {}", limits::kChainVehicles));
    if (std::ssize(setting.fixed) > model.vehicles)
        throw InputError(fmt::format("{} vehicles are fixed, but they count among the {} of the problem",
                                     setting.fixed.size(), model.vehicles));
    if (model.is_ring && !(setting.domain && domain.is_finite()))
        throw InputError("a ring needs an interval with two finite ends, such as 0 and 24");
    for (const Rational& given : setting.fixed) {
        if (abs(given) > limits::kLargestSample)
            throw InputError("a fixed vehicle's position is too large for a double");
        Rational position = wrapped(model, given);
        const Rational inside =
            std::clamp(position, domain.low.value_or(std::min(position, domain.high.value_or(position))),
                       domain.high.value_or(std::max(position, domain.low.value_or(position))));
        if (inside != position && setting.domain) {
            // An irrational end and a vehicle at it are rounded apart.
            if (abs(inside - position) > abs(position) * power(Rational(2), 8 - kRoundedBits))
                throw InputError(fmt::format("the fixed vehicle at {} is outside the interval", approximate(position)));
            position = inside;
        }
        if (inside != position) (position < inside ? domain.low : domain.high) = position;
        model.fixed.push_back(std::move(position));
    }
    std::ranges::sort(model.fixed);
    if (const auto twin = std::ranges::adjacent_find(model.fixed); twin != model.fixed.end())
        throw InputError(fmt::format("two vehicles are fixed at {}", approximate(*twin)));
    return model;
}

Polynomial checked_cost(const std::string& text, const Domain& domain) {
    Polynomial cost = read_cost(text);
    check_rising(cost, domain.is_finite() ? std::optional<Rational>(*domain.high - *domain.low) : std::nullopt);
    return cost;
}

/// Scales the model for the density 1 on the frame.
void scale_to(CoverageModel& model, const Interval& frame, const Polynomial& cost) {
    Scaling& scaling = model.scaling;
    scaling.centre = (frame.low + frame.high) / 2;
    scaling.mass_unit = scaling.half_width = (frame.high - frame.low) / 2;
    model.loss = (substitute(cost, {scaling.half_width * Polynomial::variable(0)}) - value_at(cost, 0)) *
                 Polynomial(Rational(1, 2));
    scaling.cost_unit = scaling.half_width * normalize(model.loss);
    scaling.fixed_cost = value_at(cost, 0) * scaling.half_width;
}

/// The fixed cost is so far that of a mean density of 1.
void multiply_density(Scaling& scaling, const Rational& unit, const Rational& mass) {
    scaling.fixed_cost *= unit * mass / 2;
    scaling.cost_unit *= unit;
    scaling.mass_unit *= unit;
}

/// A ring is its own frame. Any other keeps its middle, and is doubled until it holds the fixed vehicles.
Interval frame_around(const Interval& support, const CoverageModel& model) {
    if (model.is_ring) return {*model.domain.low, *model.domain.high};
    const Rational centre = (support.low + support.high) / 2;
    Rational half_width = support.high - centre;
    for (const Rational& position : model.fixed) {
        if (abs(position - centre) > half_width) half_width *= power_of_two_near((position - centre) / half_width);
    }
    return {centre - half_width, centre + half_width};
}

void set_shape(CoverageModel& model, const ScaledDensity& density) {
    model.pieces = density.pieces;
    model.shape = std::make_shared<const Density>(model.pieces, std::max(2, model.loss.degree()), model.is_ring);
    const Enclosure mass = model.shape->mass(-1, 1);
    model.scaling.fixed_cost_error = mass.error / mass.value;
    multiply_density(model.scaling, density.unit, mass.value);
}

void check_samples(const SampleRows& rows, const Domain& domain, bool is_ring) {
    if (rows.values.empty()) throw InputError("there are no samples");
    if (!rows.weights.empty() && rows.weights.size() != rows.values.size())
        throw InputError("the samples need one weight for each position, or none");
    const double low = domain.low && !is_ring ? nearest_double(*domain.low) : -HUGE_VAL;
    const double high = domain.high && !is_ring ? nearest_double(*domain.high) : HUGE_VAL;
    // So far from a ring, a sample's place on it would have no digits left.
    const double largest = is_ring
                               ? std::min(limits::kLargestSample, 0x1p64 * nearest_double(*domain.high - *domain.low))
                               : limits::kLargestSample;
    for (std::size_t row = 0; row < rows.values.size(); ++row) {
        const double value = rows.values[row];
        if (!(std::abs(value) <= largest))
            throw InputError(
                fmt::format("sample {} is {}, and not a number of size {:.3g} or less", row + 1, value, largest));
        if (value < low || value > high)
            throw InputError(fmt::format("sample {}, at {}, is outside the interval", row + 1, value));
        if (!rows.weights.empty() && !(rows.weights[row] >= 0 && std::isfinite(rows.weights[row])))
            throw InputError(fmt::format("sample {} has the weight {}, which is negative or not finite", row + 1,
                                         rows.weights[row]));
    }
    if (!rows.weights.empty() && std::ranges::max(rows.weights) == 0)
        throw InputError("every weight is zero, so every placement costs the same");
}

Rational table_number(double value) {
    if (!std::isfinite(value)) throw InputError("a number in the table is not finite");
    return shortest_decimal(value);
}

Segments bins_between(const std::vector<double>& edges, const std::vector<double>& masses) {
    std::vector<std::pair<Interval, Rational>> bins;
    for (std::size_t k = 0; k < masses.size(); ++k)
        bins.emplace_back(Interval{table_number(edges[k]), table_number(edges[k + 1])}, table_number(masses[k]));
    return histogram(std::move(bins));
}

Segments segments_of(const DensityTable& table, bool& has_one_weight) {
    if (table.is_histogram && !table.weights.empty() && table.positions.size() == table.weights.size() + 1)
        return bins_between(table.positions, table.weights);
    if (table.positions.size() != table.weights.size())
        throw InputError("the table needs one weight for each position");
    std::vector<TableRow> rows;
    for (std::size_t k = 0; k < table.positions.size(); ++k)
        rows.push_back({table_number(table.positions[k]), table_number(table.weights[k])});
    has_one_weight = has_equal_weights(rows);
    return table.is_histogram ? histogram(std::move(rows)) : piecewise_linear(std::move(rows));
}

}  // namespace

CoverageModel make_model(const std::string& density, const Setting& setting, const std::atomic<bool>* cancel) {
    const DensityFormula formula = read_density(density);
    if (!setting.domain && !formula.has_named_density) throw InputError("--interval is required with --density");
    CoverageModel model = unscaled_model(setting, {});
    if (formula.polynomial && !model.domain.is_finite())
        throw InputError("a polynomial density has infinite mass on an infinite interval");
    const Polynomial cost = checked_cost(setting.cost, model.domain);
    if (formula.polynomial) {
        scale_to(model, {*model.domain.low, *model.domain.high}, cost);
        return with_density(std::move(model), *formula.polynomial);
    }
    const Domain precise = setting.domain ? setting.domain->precise : Domain();
    const FitRequest request{formula.term,       precise.low,   precise.high,
                             lowest_power(cost), cost.degree(), model.vehicles};
    FittedDensity fitted = fit_density(request, cancel);
    model.has_variance = fitted.has_variance;
    if (model.is_ring && formula.has_named_density)
        model.warnings.emplace_back(
            "a named density is cut off at the ring's ends, and not wound round it; add a copy of it a turn further "
            "for that");
    const Interval frame =
        model.is_ring ? Interval{*precise.low, *precise.high} : frame_around(frame_of(fitted.pieces), model);
    scale_to(model, frame, cost);
    set_shape(model, scale_formula(request, std::move(fitted.pieces), frame));
    return model;
}

CoverageModel make_model(TableDensity table, const Setting& setting) {
    Segments density = std::move(table.segments);
    CoverageModel model = unscaled_model(setting, {density.front().span.low, density.back().span.high});
    if (model.is_ring) {
        const Interval ring{*model.domain.low, *model.domain.high};
        density = wound_round(table.is_joined ? closed_round(std::move(density), ring) : std::move(density), ring);
    }
    const Interval support = effective_support(density, model.domain);
    check_interval(support);
    const Interval frame = frame_around(support, model);
    scale_to(model, frame, checked_cost(setting.cost, model.domain));
    set_shape(model, scale_segments(std::move(density), support, frame));
    return model;
}

CoverageModel make_model(SampleRows samples, const Setting& setting) {
    CoverageModel model = unscaled_model(setting, {});
    Domain& domain = model.domain;
    check_samples(samples, domain, model.is_ring);
    std::vector<dd_real> fixed;
    for (const Rational& position : model.fixed) fixed.push_back(from_rational<dd_real>(position));
    std::optional<SampleRing> ring;
    if (model.is_ring) ring = {from_rational<dd_real>(*domain.low), from_rational<dd_real>(*domain.high)};
    PointMasses points(samples, ring, fixed);

    Interval hull{to_rational(points.position(0)), to_rational(points.position(points.size() - 1))};
    if (!fixed.empty()) hull = {std::min(hull.low, model.fixed.front()), std::max(hull.high, model.fixed.back())};
    if (model.is_ring) hull = {*domain.low, *domain.high};
    if (!setting.domain) domain = {hull.low, hull.high};
    const Polynomial cost = read_cost(setting.cost);
    if (hull.low < hull.high) {
        check_rising(cost, Rational(hull.high - hull.low));
        check_convex(cost, hull.high - hull.low);
    }
    const Rational length = power(Rational(2), points.length_exponent());
    scale_to(model, {-length, length}, cost);
    long double mass = 0;
    for (Node point = 0; point < points.size(); ++point) mass += points.weight(point);
    model.scaling.fixed_cost_error =
        points.weight_error() + 2 * kRoundoff + static_cast<double>(points.size()) * kLongRoundoff;
    multiply_density(model.scaling, power(Rational(2), points.weight_exponent()) / length, static_cast<double>(mass));
    model.samples =
        std::make_shared<const SampleModel>(SampleModel{std::move(samples), std::move(points), std::move(fixed)});
    return model;
}

CoverageModel with_density(CoverageModel uniform, const Polynomial& density) {
    Scaling& scaling = uniform.scaling;
    check_density(density, {scaling.centre - scaling.half_width, scaling.centre + scaling.half_width});
    uniform.density = substitute(density, {scaling.centre + scaling.half_width * Polynomial::variable(0)});
    const Rational unit = normalize(uniform.density);
    const Polynomial mass = antiderivative(uniform.density, 0);
    multiply_density(scaling, unit, value_at(mass, 1) - value_at(mass, -1));
    if (std::abs(log2_magnitude(Rational(scaling.cost_unit + scaling.fixed_cost))) > 960)
        throw InputError("the cost would be too large or too small for a double; use other units");
    return uniform;
}

Rational read_position(const std::string& text, const std::string& title) {
    return read_real_number(text, title).rounded(kRoundedBits, 1);
}

CoverageModel make_model(const CoverageProblem& problem, const std::atomic<bool>* cancel) {
    const bool has_table = !problem.table.positions.empty() || !problem.table.weights.empty();
    const bool has_samples = !problem.samples.positions.empty() || !problem.samples.weights.empty();
    if ((problem.density.empty() ? 0 : 1) + (has_table ? 1 : 0) + (has_samples ? 1 : 0) != 1)
        throw InputError("the problem needs exactly one of a density's formula, a table and samples");
    const auto exact = has_samples ? +[](double value) { return Rational(value); } : shortest_decimal;
    Setting setting{domain_of(problem.interval, problem.exact_interval, exact), problem.vehicles, problem.cost,
                    problem.ring};
    for (const double position : problem.fixed) {
        if (!std::isfinite(position)) throw InputError("a fixed vehicle's position is not a finite number");
        setting.fixed.push_back(exact(position));
    }
    for (const std::string& text : problem.exact_fixed) setting.fixed.push_back(read_position(text, "fixed position"));
    if (!problem.density.empty()) return make_model(problem.density, setting, cancel);
    if (!setting.domain->rounded.low && !setting.domain->rounded.high) setting.domain.reset();
    if (has_samples) return make_model(SampleRows{problem.samples.positions, {}, problem.samples.weights}, setting);
    bool has_one_weight = false;
    CoverageModel model =
        make_model(TableDensity{segments_of(problem.table, has_one_weight), !problem.table.is_histogram}, setting);
    if (has_one_weight)
        model.warnings.emplace_back(
            "the table's weights are all equal; if its rows are observations, give them as samples instead");
    return model;
}

}  // namespace pathwarp
