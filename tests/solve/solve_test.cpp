#include "api/operations.hpp"
#include "bench/families.hpp"
#include "io/system_reader.hpp"
#include "solve/root_counts.hpp"

#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

constexpr std::array kStartSystems{StartSystem::automatic, StartSystem::total_degree, StartSystem::multihomogeneous,
                                   StartSystem::polyhedral, StartSystem::regeneration};

Solutions solve_with(const std::string& text, StartSystem start = StartSystem::automatic, std::uint64_t seed = 1) {
    Options options = backend().seeded(seed);
    options.start_system = start;
    return solve(read_system(text, "test"), options, backend().platform);
}

struct Awkward {
    const char* text;
    std::size_t roots;
    int with_multiplicity;
    int real;
    bool has_curve = false;
};

// clang-format off
const std::vector<Awkward> kAwkward{
    {"x*y + z^2; y - 3x*z + z^2 + 2; x^3 + y^2 + z - 1", 10, 10, 2},
    {"x^2 - 4x + 4", 1, 2, 1},
    {"x", 1, 1, 1},
    {"x = 2y; -x + 2y; x + y = 3", 1, 1, 1},
    {"x^2; x*y; y^2", 1, 3, 1},
    {"x = 1; y = 2; x + y = 3 + 1e-30", 0, 0, 0},
    {"x - 3 - 0.00000000000001*i", 1, 1, 0},
    {"x^2 = i; y = x^2 - i + 1", 2, 2, 0},
    {"x - 1; 3x - 3x; y + z - 1", 0, 0, 0, true},
    {"x + y = 1; x + y = 2; z - z", 0, 0, 0},
    {"x*y = 1; 5", 0, 0, 0},
    {"(x + 2)(y - 3); (x^2 - 1)(y - 5)", 3, 3, 3},
    {"x*y - x; x*y - y; z^2 - x*z", 3, 4, 3},
    {"x^2 - x*y + x; y^2 - y*x + 2x", 2, 3, 2},
    {"(x - 1e-20)(x - 1e20)(x - 1) + 1e-60; y*x = 1", 3, 3, 3},
    {"x^2 - 11x + 10; y = x^4; z = y^4", 2, 2, 2},
    {"1e-150*x^2 = 1e150; 1e100*y = x", 2, 2, 2},
    {"x*z - y; y*z - x^2 + x*y; (x^2 + y^2)*z", 2, 2, 0, true},
};
// clang-format on

void check_awkward(const Awkward& expected, StartSystem start, std::uint64_t seed) {
    INFO(std::string(expected.text), ", start system ", static_cast<int>(start), ", seed ", seed);
    const Solutions found = solve_with(expected.text, start, seed);
    int total = 0;
    int real = 0;
    for (const Solution& solution : found.solutions) {
        total += solution.multiplicity;
        real += solution.real ? 1 : 0;
        CHECK(solution.residual < 1e-14);
    }
    CHECK(found.report.complete());
    CHECK(found.solutions.size() == expected.roots);
    CHECK(total == expected.with_multiplicity);
    CHECK(real == expected.real);
    CHECK((found.report.paths.non_isolated > 0) == expected.has_curve);
}

TEST_SUITE("backend") {
    TEST_CASE("awkward systems are solved") {
        for (const Awkward& next : kAwkward) check_awkward(next, StartSystem::automatic, 1);
    }

    TEST_CASE("every start system runs in the engine") {
        const bench::Family family = backend().is_cuda() ? bench::noon(3) : bench::cyclic(5);
        for (const StartSystem start : kStartSystems) {
            const Solutions found = solve_with(family.text(), start);
            CHECK(found.report.complete());
            CHECK(found.solutions.size() == family.roots);
            CHECK(found.report.backend == backend().options.backend);
        }
    }
}

TEST_CASE("awkward systems give the same with every start system and seed") {
    for (const StartSystem start : kStartSystems) {
        for (const Awkward& next : kAwkward) check_awkward(next, start, 2 + static_cast<int>(start));
    }
}

TEST_CASE("the isolated roots beside curves are all found") {
    const Awkward kuramoto{
        "a + b + c; x*b - y*a + x*c - z*a - a; y*a - x*b + y*c - z*b - b; x^2 + a^2 - 1; y^2 + b^2 - 1; z^2 + c^2 - 1",
        5, 5, 5, true};
    for (const StartSystem start : kStartSystems) check_awkward(kuramoto, start, 1);
}

TEST_CASE("the standard families have their known numbers of roots, all certified") {
    for (const bench::Family& family :
         {bench::katsura(8), bench::cyclic(6), bench::cyclic(7), bench::noon(6), bench::eco(9), bench::reimer(5),
          bench::cover_quadratic(6), bench::cover_two_peak_5()}) {
        INFO(family.name);
        const Solutions found = solve_with(family.text());
        CHECK(found.report.complete());
        CHECK(found.solutions.size() == family.roots);
        CHECK(std::all_of(found.solutions.begin(), found.solutions.end(),
                          [](const Solution& next) { return next.certified; }));
    }
    CHECK(solve_with(bench::cyclic(7).text(), StartSystem::polyhedral).report.paths.tracked == 924);
}

TEST_CASE("a factored form is kept, so Wilkinson's polynomial loses no root") {
    std::string text = "1e-9";
    for (int k = 1; k <= 20; ++k) text += fmt::format("{}(x - {})", k == 1 ? " + " : "", k);
    const Solutions found = solve_with(text);
    REQUIRE(found.solutions.size() == 20);
    for (int k = 1; k <= 20; ++k) CHECK(std::abs(found.solutions[k - 1].point[0] - 1.0 * k) < 1e-14);
}

TEST_CASE("roots that are closer or larger than the coefficients suggest are kept") {
    CHECK(solve_with("x^20 - 2(100x - 1)^2").solutions.size() == 20);
    CHECK(solve_with("x*y - 1; x*y^2 - 1e-30*y^2 - y + 1").solutions.size() == 2);
    CHECK(solve_with("a^2 - 11a + 7; b = a^2 + 1; c = b^2 + 1; d = c^2 + 1; e = d^2 + 1; f = e^2 + 1; g = f^2 + 1")
              .solutions.size() == 2);
}

TEST_CASE("a high degree rules out the multihomogeneous start, whose paths doubles could not follow") {
    const Solutions found = solve_with("x^999 - y^2; x*y - 1");
    CHECK(found.solutions.size() == 1001);
    CHECK(found.report.completeness == Completeness::proved);
    CHECK(found.report.paths.rescued < 100);
}

TEST_CASE("a root that no double holds is not passed over in silence") {
    check_contains(solve_with("1e-200*x = 1e200").report.doubts.at(0), "too large or too small");
}

TEST_CASE("regeneration shares prefixes, and an empty prefix prunes what extends it") {
    // Of the two prefixes, only x = 1 and y = x has a point.
    const std::string text = "x - 1; (x - 2)(y - x); (z^3 - 2)(z^2 - 3)";
    const Solutions found = solve_with(text, StartSystem::regeneration);
    CHECK(found.solutions.size() == 5);
    CHECK(found.report.paths.tracked == 1 + 2 + 2 + 5);
}

TEST_CASE("root counts match the known ones") {
    const auto counts = [](const std::string& text) { return count_roots(read_system(text, "test")); };
    CHECK(counts(bench::cyclic(7).text()).bezout == 5040);
    CHECK(counts(bench::cyclic(7).text()).mixed_volume == 924);
    CHECK(counts(bench::eco(8).text()).mixed_volume == 64);
    CHECK(counts(bench::noon(4).text()).mixed_volume == 73);
    const RootCounts eigenproblem = counts("x + 2y = t*x; 3x + 5y = t*y; x + y = 1");
    CHECK(eigenproblem.multihomogeneous == 2);
    CHECK(eigenproblem.groups == VariableGroups{{0, 1}, {2}});
    CHECK(counts("x^2 - x; y^2 - y").mixed_volume == 1);
    CHECK(counts("x^2 - x; y^2 - y").affine_mixed_volume == 4);
}

/// A sparse equation through the planted roots, in variables that are then scaled.
Polynomial planted_equation(const std::vector<Polynomial>& first, const std::vector<Polynomial>& second) {
    const int size = static_cast<int>(first.size());
    const auto through = [&](const std::vector<Polynomial>& root) {
        Polynomial sum;
        for (int i = 0; i < size; ++i) {
            const Polynomial cofactor = pick(0, 2) == 0 ? Polynomial::variable(pick(0, size - 1)) : 1;
            sum += (Polynomial::variable(i) - root[i]) * cofactor *
                   Gaussian(pick(1, 999), pick(0, 3) == 0 ? pick(-99, 99) : 0);
        }
        return sum;
    };
    const Polynomial product = through(first) * through(second);
    return product + through(first) * through(second);
}

TEST_CASE("planted roots are recovered under scalings of up to 1e8 either way") {
    check_property(40, [] {
        const int size = pick(2, 3);
        std::vector<std::vector<Polynomial>> roots(2);
        std::vector<Polynomial> scaled;
        std::vector<Rational> units;
        PolynomialSystem system;
        for (int i = 0; i < size; ++i) {
            roots[0].emplace_back(Rational(Rational(pick(1, 99)) / 10));
            roots[1].emplace_back(Gaussian(pick(-9, -1), pick(-3, 3)));
            scaled.push_back(Polynomial::variable(i) *
                             Rational(1 / units.emplace_back(power(Rational(10), pick(-8, 8)))));
            system.variables.push_back(fmt::format("x{}", i));
        }
        for (int i = 0; i < size; ++i) {
            system.equations.emplace_back(substitute(planted_equation(roots[0], roots[1]), scaled) *
                                          power(Rational(10), pick(-8, 8)));
        }
        const Solutions found = solve(system, backend().seeded(pick(1, 1000)), {});
        RC_ASSERT(found.report.complete());
        for (const std::vector<Polynomial>& root : roots) {
            RC_ASSERT(std::any_of(found.solutions.begin(), found.solutions.end(), [&](const Solution& solution) {
                double error = 0;
                for (int i = 0; i < size; ++i)
                    error += std::abs(solution.point[i] / nearest_complex(root[i].coefficient({}) * units[i]) - 1.0);
                return error < 1e-14;
            }));
        }
    });
}

}  // namespace
}  // namespace pathwarp::testing
