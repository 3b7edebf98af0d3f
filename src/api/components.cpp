#include "api/components.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/entry.hpp"
#include "api/family_set_up.hpp"
#include "solve/solve_system.hpp"
#include "witness/queries.hpp"

namespace pathwarp {

struct Component::State {
    WitnessSet set;
    std::vector<int> exponents;
};

namespace {

std::complex<double> times_power_of_two(std::complex<double> value, int exponent) {
    return {std::ldexp(value.real(), exponent), std::ldexp(value.imag(), exponent)};
}

Outcome<std::vector<Point>> in_authors_units(std::vector<Point> points, const std::vector<int>& exponents) {
    std::vector<Root> roots(points.size());
    for (std::size_t k = 0; k < points.size(); ++k) {
        points[k].resize(exponents.size());
        roots[k].end.point = std::move(points[k]);
    }
    auto [solutions, summary] = unscale(std::move(roots), exponents);
    for (std::size_t k = 0; k < points.size(); ++k) points[k] = std::move(solutions[k].point);
    return {std::move(points), std::move(summary)};
}

std::vector<Point> slice_rows(const Slice& slice, const std::vector<int>& exponents) {
    std::vector<Point> rows;
    for (int j = 0; j < slice.dimension(); ++j) {
        Point& row = rows.emplace_back(exponents.size());
        for (const auto& [monomial, coefficient] : slice.forms[j].expanded.terms())
            row[monomial.size() - 1] =
                times_power_of_two(nearest_complex(coefficient), -exponents[monomial.size() - 1]);
        row.push_back(-nearest_complex(slice.offsets[j]));
    }
    return rows;
}

const Component::State& movable_state(const Component& component, const Options& options) {
    refuse_family_options(options, "a component");
    if (!options.checkpoint.empty()) throw InputError("a checkpoint serves solve, and not the queries of a component");
    if (!component.state) throw InputError("the component is not one that solve has given");
    if (!component.state->set.homotopy)
        throw InputError("the component's witness points could not be deflated, so they cannot be moved");
    return *component.state;
}

std::vector<Point> scaled_points(std::span<const std::complex<double>> coordinates, const std::vector<int>& exponents) {
    // Sums of the coordinates must fit a double.
    constexpr double kLargest = 1e300;
    const std::size_t size = exponents.size();
    if (coordinates.size() % size != 0)
        throw InputError(fmt::format("{} numbers are no list of points with {} coordinates", coordinates.size(), size));
    std::vector<Point> points(coordinates.size() / size);
    for (std::size_t k = 0; k < coordinates.size(); ++k) {
        const std::complex<double> x = times_power_of_two(coordinates[k], -exponents[k % size]);
        if (!(std::abs(x) <= kLargest)) {
            throw InputError(fmt::format("coordinate {} of point {} is {}", k % size + 1, k / size + 1,
                                         std::isfinite(std::abs(coordinates[k])) ? "too large" : "not finite"));
        }
        points[k / size].push_back(x);
    }
    return points;
}

}  // namespace

Outcome<std::vector<Component>> describe_components(std::vector<WitnessSet> sets, const std::vector<int>& exponents) {
    Outcome<std::vector<Component>> described;
    for (WitnessSet& set : sets) {
        std::vector<Point> points;
        std::ranges::transform(set.points, std::back_inserter(points), &Endpoint::point);
        Component& component = described.value.emplace_back(
            Component{set.slice.dimension(), static_cast<int>(points.size()), set.multiplicity, set.is_confirmed});
        component.witness_points = described.summary.merge(in_authors_units(std::move(points), exponents));
        component.slice = slice_rows(set.slice, exponents);
        component.state = std::make_shared<Component::State>(Component::State{std::move(set), exponents});
    }
    const auto is_extreme = [](int exponent) { return !std::isnormal(std::ldexp(0x1p32, std::abs(exponent))); };
    if (!sets.empty() && std::ranges::any_of(exponents, is_extreme))
        described.summary.doubts.push_back({Doubt::RootOutOfRange{}});
    return described;
}

ComponentSamples sample(const Component& component, std::size_t count, const Options& options) {
    const Component::State& state = movable_state(component, options);
    checked_path_count(count);
    return run_job(options, {}, [&](const JobContext& context) {
        auto [scaled, summary] = sample_points(state.set, count, context);
        std::vector<Point> points = summary.merge(in_authors_units(std::move(scaled), state.exponents));
        return ComponentSamples{std::move(points), make_report(summary, context)};
    });
}

Membership contains(const Component& component, std::span<const std::complex<double>> points, double tolerance,
                    const Options& options) {
    const Component::State& state = movable_state(component, options);
    return run_job(options, {}, [&](const JobContext& context) {
        if (!(tolerance >= 1e-13 && tolerance <= 1)) throw InputError("the tolerance must be from 1e-13 to 1");
        auto [contained, summary] = test_points(state.set, scaled_points(points, state.exponents), tolerance, context);
        return Membership{std::move(contained), make_report(summary, context)};
    });
}

}  // namespace pathwarp
