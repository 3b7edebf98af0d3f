#include <fmt/format.h>

#include <set>

#include "pathwarp/pathwarp.hpp"
#include "tests/support/components.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

std::vector<bool> on_component(const Component& component, const Point& coordinates, double tolerance = 1e-8,
                               const std::vector<double>& typical = {}) {
    const Membership found = contains(component, coordinates, {}, tolerance, typical);
    CHECK(found.report.complete());
    return found.contained;
}

TEST_CASE("samples lie on their own component, and on no other") {
    const Solutions found = components_of("x*z = y^2; x*w = y*z");
    check_components(found, {{2, 3, 1}, {2, 1, 1}});
    const ComponentSamples samples = sample(found.components[0], 200, {.seed = 5});
    CHECK(samples.report.complete());
    REQUIRE(samples.points.size() == 200);
    Point all;
    std::set<double> firsts;
    for (const Point& p : samples.points) {
        // The unknowns are x, z, y and w, and only the twisted cubic's cone has this equation.
        CHECK(std::abs(p[2] * p[3] - p[1] * p[1]) < 1e-13 * (1 + std::norm(p[1]) + std::norm(p[2]) + std::norm(p[3])));
        all.insert(all.end(), p.begin(), p.end());
        firsts.insert(p[0].real());
    }
    CHECK(firsts.size() == 200);
    CHECK(on_component(found.components[0], all) == std::vector(200, true));
    CHECK(on_component(found.components[1], all) == std::vector(200, false));
    CHECK(sample(found.components[0], 200, {.threads = 1, .seed = 5}).points == samples.points);
}

TEST_CASE("singular points, crossings and far points are on a component") {
    const Solutions found = components_of("(y^2 - x^3)*(x - 1)");
    check_components(found, {{1, 3, 1}, {1, 1, 1}});
    // The unknowns are y and x.
    const Point points{0, 0, 1, 1, 1e9, 1e6, 5, 1, 0, 1e-3};
    CHECK(on_component(found.components[0], points) == std::vector{true, true, true, false, false});
    CHECK(on_component(found.components[1], points) == std::vector{false, true, false, true, false});

    const Component umbrella = components_of("x^2 = y^2*z").components.at(0);
    CHECK(on_component(umbrella, {0, 0, 0, 0, 0, -1, 1e-3, 0, 0}) == std::vector{true, true, false});
    const Component thick = components_of("y = x^2 + z^4; y = x^2").components.at(0);
    CHECK(thick.multiplicity == 4);
    CHECK(on_component(thick, {0, 0, 0, 4, 2, 0, 4, 2, 1e-5}) == std::vector{true, true, false});
}

TEST_CASE("a limit point at which a denominator vanishes is on a component") {
    const Component curve = components_of("y^2/x = x + x^2; z = y/x").components.at(0);
    for (const double tolerance : {1e-8, 1e-13})
        CHECK(on_component(curve, {0, 0, 1, 0, 0, 1.001}, tolerance) == std::vector{true, false});
}

TEST_CASE("the tolerance is relative to the size of each unknown") {
    const Component curve = components_of("1e-12*x = 1/(1e9*y)").components.at(0);
    const Point near{1e3, 1 + 1e-6};
    CHECK(on_component(curve, {1e3, 1, 1e3, 1.1}) == std::vector{true, false});
    CHECK(on_component(curve, near) == std::vector{false});
    CHECK(on_component(curve, near, 1e-4) == std::vector{true});
}

TEST_CASE("the tolerance is in the author's units, whatever the scaling") {
    const Component circle = components_of("x^2 + y^2 + 6.123e-17*x*y = 1; z = 6.123e-17*x + y").components.at(0);
    CHECK(on_component(circle, {0.6, 0.8, 0.8, 5, 5, 5, 0.9, 0.8, 0.8, 1, 1e-12, 0}) ==
          std::vector{true, false, false, true});
    CHECK(on_component(components_of("x^2 + y^2 = 1; z = 6.123e-17*x").components.at(0), {0.6, 0.8, 0}).at(0));
    const Solutions pair = components_of("(x - 1 - y - 1e-20*y^2)*(x - y^3 - 1e-12)");
    check_components(pair, {{1, 3, 1}, {1, 2, 1}});
    const Point points{8, 2, 6, 5, 0, 0, 0, 1};
    CHECK(on_component(pair.components[0], points) == std::vector{true, false, true, false});
    CHECK(on_component(pair.components[1], points) == std::vector{false, true, false, false});

    const Component small = components_of("x^2 + y^2 = 1e-24").components.at(0);
    CHECK(on_component(small, {6e-13, 8e-13, 6e-13, 9e-13}, 1e-8, {1e-12, 1e-12}) == std::vector{true, false});
    const Solutions large = components_of("(x - y)*(x*y - 1e60)");
    CHECK(on_component(large.components.at(1), {0.5, 0.5, 2e30, 5e29}) == std::vector{true, false});
}

TEST_CASE("no slice that happens to run along the component hides a point") {
    const Component line = components_of("x = y").components.at(0);
    Point points;
    while (points.size() < 40'000) points.insert(points.end(), {1, 1 + 1e-9});
    CHECK(std::ranges::count(on_component(line, points), false) == 0);
}

TEST_CASE("the tolerance means the same in many dimensions") {
    constexpr int kPairs = 15;
    std::string text;
    for (int i = 0; i < kPairs; ++i) text += fmt::format("x{0} = y{0};", i);
    const Component diagonal = components_of(text).components.at(0);
    // The origin is the nearest point, and is off by 0.3 tolerances in each coordinate.
    Point points;
    while (points.size() < 40UL * kPairs) points.insert(points.end(), {3e-9, -3e-9});
    CHECK(on_component(diagonal, points) == std::vector(20, true));
    for (std::complex<double>& x : points) x *= 4;
    CHECK(on_component(diagonal, points) == std::vector(20, false));
}

/// Each curve has f = g or f = -g for a function f, and this tells them apart.
bool has_positive_side(const Point& p, int degree) {
    return (std::pow(p[0], degree) + std::pow(p[1], degree == 2 ? 2 : degree - 1)).real() > (degree == 2 ? 1 : 0);
}

TEST_CASE("samples and answers keep to their own curve beside a close one") {
    struct Pair {
        std::string text;
        int degree;
        double tolerance;
    };
    const std::vector<Pair> pairs{{"(x^2 + y^2 - 1)^2 = 2e-8", 2, 1e-8},   {"(x^2 + y^2 - 1)^2 = 2e-12", 2, 1e-9},
                                  {"(x^2 + y^2 - 1)^2 = 2e-18", 2, 1e-12}, {"(x^2 + y^2 - 1)^2 = 1e-22", 2, 1e-13},
                                  {"(x^4 + y^3)^2 = 2", 4, 1e-8},          {"(x^8 + y^7)^2 = 2", 8, 1e-8},
                                  {"(x^13 + y^12)^2 = 1", 13, 1e-8},       {"(x^20 + y^19)^2 = 1", 20, 1e-8}};
    std::uint64_t seed = 0;
    for (const Pair& pair : pairs) {
        INFO(pair.text);
        const Solutions found = components_of(pair.text, ++seed);
        check_components(found, Kinds(2, {1, pair.degree, 1}));
        const ComponentSamples samples = sample(found.components[0], 100, {.seed = seed});
        CHECK(samples.report.complete());
        Point near;
        std::set<bool> sides;
        for (const Point& p : samples.points) {
            if (std::max(std::abs(p[0]), std::abs(p[1])) > 1.4) continue;
            sides.insert(has_positive_side(p, pair.degree));
            if (near.size() < 16) near.insert(near.end(), p.begin(), p.end());
        }
        CHECK(sides.size() == 1);
        CHECK(on_component(found.components[0], near, pair.tolerance) == std::vector(8, true));
        CHECK(on_component(found.components[1], near, pair.tolerance) == std::vector(8, false));
    }
}

TEST_CASE("a point that no path can rule out leaves a doubt") {
    const Solutions found = components_of("(x^2 + y^2 - 1)^2 = 2e-120");
    check_components(found, Kinds(2, {1, 2, 1}));
    const Membership answer = contains(found.components[0], Point{0.6, 0.8});
    CHECK(answer.contained == std::vector{false});
    check_contains(answer.report.doubts.at(0), "may lie on the component");
}

TEST_CASE("bad queries are refused") {
    const Component circle = components_of("x^2 + y^2 = 1").components.at(0);
    check_contains(message_of<InputError>([&] { return contains(circle, Point{1, 0, 0}); }), "2 coordinates");
    check_contains(message_of<InputError>([&] {
                       return contains(circle, Point{1, NAN});
                   }),
                   "2 of point 1 is not finite");
    check_contains(message_of<InputError>([&] { return contains(circle, Point{1, 0}, {}, 0); }), "tolerance");
    check_contains(message_of<InputError>([&] { return contains(circle, Point{1, 0}, {}, 1e-8, {1}); }), "2 positive");
    check_contains(message_of<InputError>([&] { return sample(circle, SIZE_MAX); }), "limit");
    check_contains(message_of<InputError>([&] { return sample(circle, 1, {.checkpoint = "file"}); }), "checkpoint");
    check_contains(message_of<InputError>([] { return sample({}, 1); }), "not one that solve has given");
    check_contains(
        message_of<InputError>([] { return ParametricSolver(System::parse("x = a", {"a"}), {.components = true}); }),
        "single system");
}

}  // namespace
}  // namespace pathwarp::testing
