#include <numeric>

#include "api/operations.hpp"
#include "tests/support/known_placements.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Coverage by_chain(const CoverageProblem& problem, double gap = 1e-6) {
    Coverage coverage = cover(problem, {.method = Method::chain, .gap = gap});
    CHECK(coverage.report.doubts == std::vector<std::string>{});
    CHECK(coverage.lower_bound <= coverage.cost);
    CHECK(coverage.lower_bound >= coverage.cost * (1 - gap));
    return coverage;
}

std::string chain_refusal(const CoverageProblem& problem, const Options& options = {}) {
    return message_of<InputError>([&] { cover(problem, options); });
}

TEST_CASE("the chain finds the known optima, with their ties") {
    for (const KnownPlacement& known : known_placements()) {
        INFO(known.problem.density, ", ", known.problem.vehicles);
        const Coverage coverage = by_chain(known.problem);
        check_matches(coverage, known);
        CHECK(coverage.minimizers.size() == known.ties);
    }
}

TEST_CASE("the chain reaches the best known costs for many vehicles") {
    const std::vector<std::pair<CoverageProblem, double>> cases{
        {{"x^2-x^4", {-1, 1}, 200}, 8.353914661710642e-07},
        {{"(1-x^2)*(4*x^2-1)^2+1/100", {-1, 1}, 64}, 3.218792287394166e-05},
        {{"x^2-x^4", {-1, 1}, 40, "s^2"}, 6.7195208125424174e-09},
        {{.density = "normal(0, 1)", .vehicles = 256}, 2.0592541433558732e-05},
        {{.density = "0.3*normal(-2,0.5)+0.7*normal(1,1)", .vehicles = 6}, 0.045255280783548554}};
    for (const auto& next : cases) CHECK(std::abs(by_chain(next.first).cost / next.second - 1) < 1e-11);
}

TEST_CASE("the chain and homotopy agree on random densities") {
    check_property(40, [] {
        const CoverageProblem problem = random_problem(4);
        const Coverage roots = cover(problem, {.method = Method::homotopy});
        const Coverage chain = cover(problem, {.method = Method::chain, .gap = std::pow(10.0, -pick(6, 9))});
        RC_ASSERT(chain.report.complete());
        RC_ASSERT(chain.lower_bound <= roots.cost);
        RC_ASSERT(std::abs(chain.cost / roots.cost - 1) < 1e-12);
        RC_ASSERT(chain.minimizers.size() == roots.minimizers.size());
        RC_ASSERT(distance(chain.positions, roots.positions) < 1e-9);
    });
}

TEST_CASE("thousands of vehicles on a uniform density stand evenly, on a line and on a ring") {
    for (const bool ring : {false, true}) {
        const Coverage coverage = by_chain({.density = "1", .interval = {0, 1}, .vehicles = 1500, .ring = ring});
        CHECK(std::abs(coverage.cost * 24 * 1500 * 1500 - 1) < 1e-12);
    }
}

TEST_CASE("the most vehicles get the cost that theory gives for many") {
    // For many vehicles, the cost tends to (integral of density^(1/3))^3 / (24 m^2).
    const Coverage coverage = by_chain({"x^3", {0, 1}, 65'536}, 1e-3);
    CHECK(coverage.positions.size() == 65'536);
    CHECK(std::abs(coverage.cost * 24 * 65'536.0 * 65'536 * 8 - 1) < 1e-4);
    check_contains(chain_refusal({"1", {0, 1}, 65'537}), "limit of 65536");
}

TEST_CASE("far parts that gain alike from a vehicle give all their ties") {
    // Two of four equal bins get a second vehicle.
    const Coverage coverage =
        by_chain({.vehicles = 6, .table = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {1, 0, 0, 1, 0, 0, 1, 0, 0, 1}, true}});
    CHECK(coverage.minimizers.size() == 6);
    CHECK(by_chain({"x^2 - x^4", {-1, 1}, 601}).minimizers.size() == 2);
}

TEST_CASE("a minimum with a singular Hessian has all its digits") {
    CHECK(distance(by_chain({.density = "laplace(0, 1)", .vehicles = 2}).positions, {-1, 1}) < 1e-15);
    CHECK(distance(by_chain({.density = "laplace(1/3, 2) + normal(400, 1)", .vehicles = 3}).positions,
                   {-5.0 / 3, 7.0 / 3, 400}) < 1e-12);
    const std::vector<double> six = by_chain({.density = "exp(-abs(x - 0.7))", .vehicles = 6}).positions;
    for (int i = 0; i < 3; ++i) CHECK(std::abs(six[i] + six[5 - i] - 1.4) < 1e-14);
    // For vehicles at -p and p, the Hessian is singular when p density(0) is the mass of one side. Here both are 2.
    const Coverage table = by_chain({.vehicles = 2, .table = {{-2, -1, 0, 1, 2}, {1, 0, 3, 0, 1}}});
    CHECK(table.positions[0] == doctest::Approx(-2.0 / 3).epsilon(1e-15));
}

TEST_CASE("the normal quantiser has Max's levels, and its cells") {
    const Coverage coverage = cover({.density = "normal(0, 1)", .vehicles = 8});
    CHECK(coverage.method == Method::chain);
    CHECK(distance(coverage.positions, {-2.15194570454, -1.34390927851, -0.756005281206, -0.245094178944,
                                        0.245094178944, 0.756005281206, 1.34390927851, 2.15194570454}) < 1e-11);
    CHECK(coverage.boundaries.back() == HUGE_VAL);
    CHECK(coverage.masses[0] ==
          doctest::Approx(std::erfc(-coverage.boundaries[1] / std::numbers::sqrt2) / 2).epsilon(1e-14));
}

TEST_CASE("mixtures have their closed-form optima") {
    CHECK(distance(by_chain({.density = "laplace(5, 2)", .vehicles = 3}).positions, {1, 5, 9}) < 1e-13);
    CHECK(by_chain({.density = "3 exponential(4)"}).cost == doctest::Approx(3.0 / 32).epsilon(1e-14));
    CHECK(by_chain({.density = "normal(0, 2)", .cost = "1 + s^2"}).cost == doctest::Approx(24.5).epsilon(1e-14));
    CHECK(distance(by_chain({.density = "normal(0, 1)", .interval = {0, HUGE_VAL}}).positions,
                   {std::sqrt(2 / std::numbers::pi)}) < 1e-14);
    CHECK(distance(by_chain({.density = "exponential(1)", .interval = {200, 1e9}}).positions, {201}) < 1e-12);
    CHECK(distance(by_chain({.density = "normal(0, 0.01) + normal(1000, 0.01)/2", .vehicles = 2}).positions,
                   {0, 1000}) < 1e-10);
}

TEST_CASE("tables are read as lines or as bins, and stretches of zero density work") {
    const Coverage ramp = by_chain({.vehicles = 10, .table = {{1, 0, 0.25}, {3, 2, 2.25}}});
    CHECK(distance(ramp.positions, cover({"2 + x", {0, 1}, 10}).positions) < 1e-13);
    const Coverage blocks = by_chain({.vehicles = 4, .table = {{0, 1, 2, 3, 4}, {6, 0, 0, 0, 6}, true}});
    CHECK(distance(blocks.positions, {-0.25, 0.25, 3.75, 4.25}) < 1e-14);
    CHECK(distance(blocks.masses, {3, 3, 3, 3}) < 1e-13);
    CHECK(by_chain({.vehicles = 3, .table = {{0, 1, 2, 3, 4}, {6, 0, 0, 0, 6}, true}}).minimizers.size() == 2);
    CHECK(by_chain({.vehicles = 200, .table = {{0, 1, 999, 1000}, {1, 0, 0, 1}}}).minimizers.size() == 1);
    CHECK(by_chain({.vehicles = 100, .table = {{0, 1, 2, 3, 4}, {6, 0, 0, 0, 6}, true}}).cost ==
          doctest::Approx(12 / 24.0 / 2500).epsilon(1e-12).scale(0));
}

TEST_CASE("no Lloyd descent beats the chain on rough tables") {
    check_property(20, [] {
        CoverageProblem problem{.vehicles = pick(1, 30), .cost = pick(0, 3) == 0 ? "s + s^3" : "s"};
        problem.table = {{-1}, {1}, pick(0, 1) == 1};
        for (int k = pick(1, 40); k > 0; --k) {
            problem.table.positions.push_back(problem.table.positions.back() + pick(1, 100) / 100.0);
            problem.table.weights.push_back(pick(0, 1) * pick(1, 1000));
        }
        const CoverageStudy study = study_coverage(make_model(problem), {}, {.lloyd_starts = 10}, {});
        RC_ASSERT(study.coverage.lloyd.value().starts == 10);
        RC_ASSERT(study.coverage.report.doubts == std::vector<std::string>{});
    });
}

TEST_CASE("a gap that rounding does not allow leaves what was proved") {
    const Coverage coverage = cover({"x(1-x)", {0, 1}, 3}, {.method = Method::chain, .gap = 1e-17});
    check_contains(coverage.report.doubts.at(0), "rounding errors allow no more");
    CHECK(coverage.lower_bound > coverage.cost * (1 - 1e-10));
    CHECK(coverage.lower_bound <= 0.0005880112905022506);
}

TEST_CASE("the automatic method is homotopy only for a short job") {
    CHECK(cover({"x^2 - x^4", {-1, 1}, 5}).method == Method::homotopy);
    CHECK(cover({"x^2 - x^4", {-1, 1}, 12}).method == Method::chain);
}

TEST_CASE("inadmissible mixtures and tables are refused with the cause") {
    check_contains(chain_refusal({.density = "normal(0, 0)"}), "must be positive");
    check_contains(chain_refusal({.density = "normal(0)"}), "normal(mean, sd)");
    check_contains(chain_refusal({.density = "normal(0, 1) - laplace(0, 1)/9"}), "is negative at");
    check_contains(chain_refusal({.density = "x*normal(0, 1)"}), "is negative at");
    check_contains(chain_refusal({.density = "exponential(1)", .interval = {-2, -1}}), "no mass");
    check_contains(chain_refusal({.density = "normal(0, 1)", .cost = "s - s^2/1000"}), "falls");
    check_contains(chain_refusal({.density = "normal(0, 1)"}, {.method = Method::homotopy}), "needs a polynomial");
    check_contains(chain_refusal({.density = "normal(0, 1)"}, {.gap = 0}), "gap");
    check_contains(chain_refusal({.density = "normal(0, 1)", .vehicles = 1'000'000}), "limit");
    check_contains(chain_refusal({.table = {{0, 1}, {1, -1}}}), "weight at 1 is negative");
    check_contains(chain_refusal({.table = {{0, 1, 0}, {1, 1, 2}}}), "in the table twice");
    check_contains(chain_refusal({.table = {{0, 1}, {0, 0}}}), "zero everywhere");
    check_contains(chain_refusal({.table = {{0}, {1}}}), "two positions");
}

}  // namespace
}  // namespace pathwarp::testing
