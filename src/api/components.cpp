#include "api/components.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "api/entry.hpp"
#include "api/family_set_up.hpp"
#include "roots/vanishing.hpp"
#include "solve/solve_system.hpp"
#include "witness/membership.hpp"
#include "witness/sampling.hpp"

namespace pathwarp {

struct Component::State {
    WitnessSet set;
    std::vector<int> exponents;
    std::shared_ptr<const std::vector<Polynomial>> equations;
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
    std::vector<Point> rows = slice.rows(exponents.size());
    for (int j = 0; j < slice.dimension(); ++j) {
        Point& row = rows[j];
        for (std::size_t i = 0; i < row.size(); ++i) row[i] = times_power_of_two(row[i], -exponents[i]);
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

void check_query(std::span<const std::complex<double>> points, double tolerance, const std::vector<double>& typical,
                 std::size_t size) {
    if (!(tolerance >= 1e-13 && tolerance <= 1)) throw InputError("the tolerance must be from 1e-13 to 1");
    if (typical.size() != size || !std::ranges::all_of(typical, [](double x) { return x > 0 && std::isfinite(x); }))
        throw InputError(fmt::format("the typical magnitudes must be {} positive numbers, one for each unknown", size));
    if (points.size() % size != 0)
        throw InputError(fmt::format("{} numbers are no list of points with {} coordinates", points.size(), size));
    for (std::size_t k = 0; k < points.size(); ++k) {
        if (!std::isfinite(std::abs(points[k])))
            throw InputError(fmt::format("coordinate {} of point {} is not finite", k % size + 1, k / size + 1));
    }
}

Box scaled_box(std::span<const std::complex<double>> point, double tolerance, const std::vector<double>& typical,
               const std::vector<int>& exponents) {
    // Quotients of the radii must fit a double.
    constexpr double kRange = 1e150;
    Box box;
    for (std::size_t i = 0; i < point.size(); ++i) {
        box.centre.push_back(times_power_of_two(point[i], -exponents[i]));
        box.radii.push_back(std::ldexp(tolerance * (typical[i] + std::abs(point[i])), -exponents[i]));
        if (box.radii[i] > kRange || box.radii[i] < 1 / kRange) {
            throw InputError(
                fmt::format("coordinate {} of a point, or its typical magnitude, is too far from the size "
                            "that the coefficients give it, which is about 2^{}",
                            i + 1, exponents[i]));
        }
    }
    return box;
}

}  // namespace

Outcome<std::vector<Component>> describe_components(Decomposition found) {
    const std::vector<int>& exponents = found.exponents;
    const auto equations = std::make_shared<const std::vector<Polynomial>>(std::move(found.equations));
    Outcome<std::vector<Component>> described;
    for (WitnessSet& set : found.components) {
        std::vector<Point> points;
        std::ranges::transform(set.points, std::back_inserter(points), &Endpoint::point);
        Component& component = described.value.emplace_back(
            Component{set.slice.dimension(), static_cast<int>(points.size()), set.multiplicity, set.is_confirmed});
        component.witness_points = described.summary.merge(in_authors_units(std::move(points), exponents));
        component.slice = slice_rows(set.slice, exponents);
        component.state = std::make_shared<Component::State>(Component::State{std::move(set), exponents, equations});
    }
    const auto is_extreme = [](int exponent) { return !std::isnormal(std::ldexp(0x1p32, std::abs(exponent))); };
    if (!found.components.empty() && std::ranges::any_of(exponents, is_extreme))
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

Membership contains(const Component& component, std::span<const std::complex<double>> points, const Options& options,
                    double tolerance, const std::vector<double>& typical) {
    const Component::State& state = movable_state(component, options);
    const std::size_t size = state.exponents.size();
    return run_job(options, {}, [&](const JobContext& context) {
        const std::vector<double> magnitudes = typical.empty() ? std::vector<double>(size, 1) : typical;
        check_query(points, tolerance, magnitudes, size);
        // A point at which an equation is far from zero needs no path.
        const double radius = tolerance * std::max(1.0, std::ranges::max(magnitudes));
        const std::vector<VanishingTest> tests(state.equations->begin(), state.equations->end());
        std::vector<Box> boxes;
        std::vector<std::size_t> numbers;
        for (std::size_t k = 0; k < points.size() / size && !context.is_cancelled(); ++k) {
            const ExactPoint point = exact_point(points.subspan(k * size, size));
            if (!std::ranges::all_of(tests, [&](const auto& test) { return test.vanishes_near(point, radius, 0); }))
                continue;
            boxes.push_back(scaled_box(points.subspan(k * size, size), tolerance, magnitudes, state.exponents));
            numbers.push_back(k);
        }
        auto [is_met, summary] = meets_boxes(state.set, boxes, context);
        std::vector<bool> contained(points.size() / size);
        for (std::size_t k = 0; k < numbers.size(); ++k) contained[numbers[k]] = is_met[k];
        for (Doubt& doubt : summary.doubts) doubt.index = numbers[doubt.index];
        return Membership{std::move(contained), make_report(summary, context)};
    });
}

}  // namespace pathwarp
