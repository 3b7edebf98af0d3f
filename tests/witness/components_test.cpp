#include "tests/support/components.hpp"

#include "bench/families.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

constexpr std::array kLine{1, 1, 1};
constexpr std::array kConic{1, 2, 1};

const std::string kSphereCubicAndLines =
    "(y-x^2)*(x^2+y^2+z^2-1)*(x-1/2); (z-x^3)*(x^2+y^2+z^2-1)*(y-1/2); (y-x^2)*(z-x^3)*(x^2+y^2+z^2-1)*(z-1/2)";

struct Known {
    std::string text;
    Kinds kinds;
    std::size_t roots = 0;
};

void check_each(const std::vector<Known>& cases, bool may_count = true) {
    std::uint64_t seed = 0;
    for (const Known& known : cases) {
        INFO(known.text);
        check_components(components_of(known.text, ++seed, may_count), known.kinds, known.roots);
    }
}

TEST_CASE("a cascade, a deflation, loops and queries run on the back end" * doctest::test_suite("backend")) {
    const Solutions found =
        components_of("(x^2 + y^2 - 1)*(z - 2); (x + y + z - 2)^2*(z - 2); (x^2 + y^2 - 1)*(z - 2)*x");
    check_components(found, {{2, 1, 1}, {1, 2, 2}});
    CHECK(found.report.start_system == StartSystem::regeneration);
    CHECK((found.report.backend == Backend::cuda) == backend().is_cuda());
    const Solutions tangent = components_of("x*y + z^2 = 1; x*y = 1");
    check_components(tangent, {{1, 2, 2}});
    const ComponentSamples samples = sample(tangent.components.front(), 2, backend().options);
    CHECK(samples.report.backend == found.report.backend);
    const Point& point = samples.points.at(1);
    CHECK(std::abs(point[0] * point[1] - 1.0) + std::abs(point[2]) < 1e-13);
    const Point tested{2, 0.5, 0, 2, 0.5, 1e-5};
    CHECK(contains(tangent.components.front(), tested, backend().options).contained == std::vector{true, false});
}

TEST_CASE("the standard systems have their known components, with the count and without") {
    const std::vector<Known> cases{
        {kSphereCubicAndLines, {{2, 2, 1}, {1, 3, 1}, kLine, kLine, kLine}, 1},
        {bench::cyclic(4).text(), {kConic, kConic}},
        {bench::adjacent_minors(5).text(), {{6, 5, 1}, {6, 4, 1}, {6, 3, 1}, {6, 3, 1}, {6, 1, 1}}},
        {"a^2 - b; c^2", {{1, 2, 2}}},
        {"x^2 + y^2; z - x", {kLine, kLine}},
        {"a1*b1; a2*b1 + a1*b2; a3*b1 + a2*b2 + a1*b3 - c^4", {{4, 4, 2}, {4, 4, 1}, {4, 4, 1}}},
        {"x*(y-1)*(z-2)*(w-1); x*y*(z-2)*(w-2); x*y*z*(w-3); x*y*z*w", {{3, 1, 1}, {2, 1, 1}, {2, 1, 1}, kLine}},
    };
    check_each(cases);
    check_each(cases, /*may_count=*/false);
}

TEST_CASE("cyclic 8 has 16 curves beside its roots") {
    Kinds curves(8, {1, 16, 1});
    curves.resize(16, kConic);
    check_components(components_of(bench::cyclic(8).text()), curves, 1152);
}

TEST_CASE("a Bricard linkage moves along one curve") {
    check_each(
        {{"a^2 + b^2 + c^2 = 1; d^2 + e^2 + f^2 = 1; g^2 + h^2 + k^2 = 1; l^2 + m^2 + n^2 = 1; a = 0;"
          "a*d + b*e + c*f = 0; d*g + e*h + f*k = 0; g*l + h*m + k*n = 0; n = 0;"
          "b*f - c*e + e*k - f*h + h*n - k*m + m = 0; -c + c*d - a*f + f*g - d*k + k*l - g*n - l = 1;"
          "b + a*e - b*d + d*h - e*g + g*m - h*l = 0",
          {{1, 8, 1}}}});
}

TEST_CASE("a system may have any shape") {
    check_each({
        {"x - x = 0", {kLine}},
        {"x + y + z = 1; 2*x + 2*y + 2*z = 2", {{2, 1, 1}}},
        {"x + y + z = 1; x + y + z = 2", {}},
        {"x*y*z = 1; x*y*z = 2", {}},
        {"x^2 = 1; y^2 = 2", {}, 4},
        {"x*y; y*z; x*z; x*y*z", {kLine, kLine, kLine}},
        {"x*z = y^2; y*w = z^2; x*w = y*z", {{2, 3, 1}}},
        {"y = x^3; z = y^3; w = z^3", {{1, 27, 1}}},
        {"x^2 = 0; x*y = 0", {kLine}},
        {"x^20 = y^20", Kinds(20, kLine)},
    });
}

TEST_CASE("the count spares the dimensions that have nothing") {
    std::string minors;
    for (int first = 0; first < 16; ++first) {
        for (int last = first; last < 16; ++last) {
            if (first / 4 == last / 4 || first % 4 >= last % 4) continue;
            const int shift = last % 4 - first % 4;
            minors += fmt::format("x{}*x{} - x{}*x{};", first, last, first + shift, last - shift);
        }
    }
    const Solutions found = components_of(minors);
    check_components(found, {{7, 20, 1}});
    CHECK(found.report.completeness == Completeness::counted);
    CHECK(found.report.paths.tracked < 1000);
}

TEST_CASE("degrees are counted in the author's unknowns, and what a denominator rules out is no component") {
    check_each({
        {"x/y = z", {{2, 2, 1}}},
        {"1/x + 1/y = 1", {kConic}},
        {"(x^2 - y^2)/(x - y) = z", {{2, 1, 1}}},
        {"x*y*(x + y - 1) = 0; x != 0", {kLine, kLine}},
        {"x*z/(y - 1) = 0; x*(y - z)/(1 + x) = 0", {{2, 1, 1}, kLine}},
        {"(x - 1/y)^2 = z; z = 0", {{1, 2, 2}}},
    });
}

TEST_CASE("irrational constants have their true values") {
    check_each({
        {"x^2 = 2*y^2; z = sqrt(2)*x", {kLine, kLine}},
        {"(x - sqrt(2)*y)*(x - 1); (x^2 - 2*y^2)*(y - 3)", {kLine}, 2},
        {"x^2 - 2*sqrt(2)*x*y + 2*y^2", {{1, 1, 2}}},
        {"x*cos(0.3) + y*sin(0.7) = z^2", {{2, 2, 1}}},
    });
    const Solutions unknown = components_of("x*(y - sin(2)); x*(y - 2*sin(1)*cos(1))");
    CHECK_FALSE(unknown.report.complete());
}

TEST_CASE("multiple components are deflated") {
    check_each({
        {"x^2 + y^2 + z^2 = 1; x^2 + y^2 = 1", {{1, 2, 2}}},
        {"(x + i*y^2)^5*(x - 1)", {{1, 2, 5}, kLine}},
        {"(x^2 + y^2 - 1)^100", {{1, 2, 100}}},
        {"x^2 + y^3*z; y^2 + x^3*z", {kConic, kConic, kConic, kConic, kConic, {1, 1, 4}}},
        {"x*z = y^2; z*(y*w - z^2) = w*(x*w - y*z)", {{2, 3, 2}}},
        {"z - x*y - (x + y - 1)^9*(y - z); z - x*y", {{1, 2, 9}, kLine, kLine}},
        {"(y - x^2)^2 + 1e-20*(z - x); (z - x)^2 + 1e-30*(y - x^2)^3", {{1, 2, 3}, kConic}},
        {"a - b^2 + c - d*e; f - a^2; g - f^2; g^2 + c - d*e; c - d*e + (f - a^2)*d", {{2, 2, 16}}},
    });
}

TEST_CASE("a component is told from the union that it is close to") {
    for (const std::string tiny : {"1e-7", "1e-30", "1e-100"}) {
        check_each({
            {"(x - 1)*(y - 2) = " + tiny, {kConic}},
            {"x^2 + y^2 + z^2 = 1; x*y = " + tiny, {{1, 4, 1}}},
            {"(x^2 + y^2 - 1)^2 = x*" + tiny, {{1, 4, 1}}},
            {"(x^2 + y^2 - 1)^2 = 2*" + tiny, {kConic, kConic}},
            {"(x^2 + y^2 - 1)*(x^2 + y^2 - 1 - " + tiny + ")", {kConic, kConic}},
            {"(y - x^2)*(x - 1); (y - x^2)*(y - 1 - " + tiny + ")", {kConic}, 1},
            {"(x^2 + y^2 - 1)^2 + (z - x)*y; (z - x)*(1 + y*" + tiny + ")", {{1, 4, 1}, {1, 2, 2}}},
        });
    }
    check_each({
        {"a = 1.01; b - 1 = (a - 1)^8; x*y = (b - 1)^8", {kConic}},
        {"a = 1.001; b = (a - 1)^8 + 1; (x - 1)*(y - 2) = (b - 1)^8", {kConic}},
        {"x*y = exp(-200)", {kConic}},
        {"y = x^2*exp(-200) + x + 1", {kConic}},
        {"(x - 1e8)^2 + (y - 1e8)^2 = 1", {kConic}},
        {"1e-40*x^2 + 1e40*y^2 = 1; z = 1e100*x*y", {{1, 4, 1}}},
        {"(x - 1)^26 + (y - 1)^26 = 1e-78", {{1, 26, 1}}},
    });
}

TEST_CASE("curves that run close together are not joined") {
    std::uint64_t seed = 0;
    for (const int degree : {20, 13, 13, 16, 24}) {
        const std::string curve = fmt::format("(x^{} + y^{})", degree, degree - 1);
        check_components(components_of(fmt::format("({0} - 1)*({0} - 2)", curve), ++seed), Kinds(2, {1, degree, 1}));
    }
    check_each({{"(x^13 + y^12)^2 = 2", Kinds(2, {1, 13, 1})}});
}

TEST_CASE("a multiple component stays whole where only some of its points need more bits") {
    for (const std::uint64_t seed : {2, 8, 14})
        check_components(components_of("((x^3 + y^3 + x*y - 1)^2 - 2e-16)^2", seed), Kinds(2, {1, 3, 2}));
}

TEST_CASE("a lost path does not put a long curve in doubt") {
    check_components(components_of("x^200 + y^199 + x*y = 1"), {{1, 200, 1}});
}

TEST_CASE("witness points lie on the equations and on their slice, in the author's units") {
    const Solutions found = components_of("1e-6*x^2 + 1e6*y^2 = 1/z");
    check_components(found, {{2, 3, 1}});
    const Component& surface = found.components.front();
    REQUIRE(surface.witness_points.size() == 3);
    REQUIRE(surface.slice.size() == 2);
    for (const Point& p : surface.witness_points) {
        REQUIRE(p.size() == 3);
        CHECK(std::abs((1e-6 * p[0] * p[0] + 1e6 * p[1] * p[1]) * p[2] - 1.0) < 1e-12);
        for (const Point& a : surface.slice) CHECK(std::abs(a[0] * p[0] + a[1] * p[1] + a[2] * p[2] + a.at(3)) < 1e-13);
    }
}

TEST_CASE("the components do not depend on the threads, and leave the isolated roots as they are") {
    const Solutions one = solve(kSphereCubicAndLines, {.threads = 1, .components = true});
    const Solutions two = solve(kSphereCubicAndLines, {.threads = 2, .components = true});
    REQUIRE(kinds_of(one) == kinds_of(two));
    for (std::size_t k = 0; k < one.components.size(); ++k)
        CHECK(one.components[k].witness_points == two.components[k].witness_points);
    const Solutions plain = solve(kSphereCubicAndLines);
    CHECK(plain.components.empty());
    CHECK(plain.solutions.at(0).point == one.solutions.at(0).point);
}

}  // namespace
}  // namespace pathwarp::testing
