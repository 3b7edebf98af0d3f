// Rings, fixed vehicles and costs in the distance, on densities, against brute force on a grid.
#include <numbers>

#include "api/operations.hpp"
#include "formula/reader.hpp"
#include "tests/support/exact_cost.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

constexpr int kGrid = 24;

/// Tries every placement on the whole numbers of [0, kGrid], with the midpoint rule, and gives the cheapest.
std::vector<double> best_on_grid(const CoverageProblem& problem) {
    const std::vector<double> loss = rounded_coefficients<double>(read_cost_polynomial(problem.cost));
    const DensityTable& table = problem.table;
    std::vector<double> masses;
    for (int cell = 0; cell < kGrid; ++cell) {
        const auto after = std::ranges::upper_bound(table.positions, cell + 0.5) - table.positions.begin();
        const double share =
            (cell + 0.5 - table.positions[after - 1]) / (table.positions[after] - table.positions[after - 1]);
        masses.push_back(std::lerp(table.weights[after - 1], table.weights[after], share));
    }
    std::pair<double, std::vector<double>> best(HUGE_VAL, {});
    std::vector<double> placement = problem.fixed;
    const std::function<void(int)> extend = [&](int first) {
        for (int next = first; next <= kGrid - (problem.ring ? 1 : 0) && std::ssize(placement) < problem.vehicles;
             ++next) {
            placement.push_back(next);
            extend(next + 1);
            placement.pop_back();
        }
        if (std::ssize(placement) < problem.vehicles) return;
        double cost = 0;
        for (int cell = 0; cell < kGrid; ++cell) {
            double nearest = HUGE_VAL;
            for (const double p : placement)
                nearest =
                    std::min(nearest, std::abs(problem.ring ? std::remainder(cell + 0.5 - p, kGrid) : cell + 0.5 - p));
            cost += masses[cell] * horner<double>(loss, nearest);
        }
        best = std::min(best, {cost, placement});
    };
    extend(0);
    std::ranges::sort(best.second);
    return best.second;
}

CoverageProblem any_terrain(int most_free) {
    const std::array costs{"s", "s", "d", "d^3", "s^2", "d + s", "2 + 48d - s"};
    CoverageProblem problem{
        .interval = {0, kGrid}, .cost = costs.at(pick(0, costs.size() - 1)), .ring = pick(0, 1) == 0};
    for (int place = 0; place < kGrid; place += pick(1, 5)) {
        problem.table.positions.push_back(place);
        problem.table.weights.push_back(problem.table.weights.size() == 1 ? 7 : pick(0, 1) * pick(1, 99));
    }
    problem.table.positions.push_back(kGrid);
    problem.table.weights.push_back(pick(0, 9));
    std::set<double> fixed;
    for (int count = pick(0, 1) * pick(1, 3); count > 0; --count) fixed.insert(pick(0, 10 * kGrid - 1) / 10.0);
    problem.fixed.assign(fixed.begin(), fixed.end());
    problem.vehicles = static_cast<int>(fixed.size()) + pick(fixed.empty() ? 1 : 0, most_free);
    return problem;
}

TEST_CASE("no placement on a grid beats the chain or its bound, with any cost, ring and fixed vehicles") {
    check_property(100, [] {
        const CoverageProblem problem = any_terrain(3);
        const ExactDensity exact = joined_rows(problem.table.positions, problem.table.weights);
        const Rational period = problem.ring ? kGrid : 0;
        const double gap = std::pow(0.1, pick(6, 8));
        const Coverage found = cover(problem, {.gap = gap});
        const Rational attained = exact.cost_of(found.positions, problem.cost, period);
        RC_ASSERT(found.report.complete());
        RC_ASSERT(std::ssize(found.positions) == problem.vehicles &&
                  std::ranges::includes(found.positions, problem.fixed));
        RC_ASSERT(std::abs(found.cost / nearest_double(attained) - 1) < 1e-12);
        RC_ASSERT(static_cast<bool>(found.lower_bound <= attained) &&
                  found.lower_bound >= found.cost * (1 - gap - 1e-15));
        RC_ASSERT(found.cost <=
                  nearest_double(exact.cost_of(best_on_grid(problem), problem.cost, period)) * (1 + 1e-12));
    });
}

TEST_CASE("no Lloyd descent beats the chain with more vehicles, on rings and beside fixed ones") {
    check_property(30, [] {
        const CoverageStudy study = study_coverage(make_model(any_terrain(20)), {}, {.lloyd_starts = 4}, {});
        RC_ASSERT(study.coverage.lloyd.value().starts == 4);
        RC_ASSERT(study.coverage.report.doubts == std::vector<std::string>{});
    });
}

TEST_CASE("a descent whose cost no double holds is refused") {
    for (const double end : {1e200, 1e-200}) {
        const CoverageProblem problem{.table = {{0, end}, {1, 2}}};
        check_contains(message_of<InputError>([&] { lloyd(problem, {0}); }), "too large or too small");
    }
    CHECK(lloyd({.vehicles = 2, .samples = {{0, 1}}}, {0.1, 0.9}).end.cost == 0);
}

TEST_CASE("a ring joins its ends") {
    const Coverage peak = cover({.density = "1 + cos(x*pi/12)", .interval = {0, 24}, .ring = true});
    CHECK(peak.positions == std::vector<double>{0});
    CHECK(peak.boundaries == std::vector<double>{-12, 12});
    CHECK(peak.masses.at(0) == doctest::Approx(24).epsilon(1e-15));
    CHECK(std::isnan(peak.signal_to_noise_db));
    // The bin around hour 0 reaches back to 23.5, and the last row is joined to the first.
    const DensityTable night{{0, 1, 22, 23}, {1, 0, 0, 1}};
    CHECK(cover({.interval = {0, 24}, .table = night, .ring = true}).positions.at(0) ==
          doctest::Approx(23.5).epsilon(1e-15));
    const Coverage bins = cover({.interval = {0, 4}, .table = {{0, 1, 2, 3}, {3, 0, 0, 1}, true}, .ring = true});
    CHECK(bins.positions.at(0) == doctest::Approx(3.75).epsilon(1e-15));
    CHECK(bins.masses.at(0) == doctest::Approx(4).epsilon(1e-15));
    check_contains(message_of<InputError>([&] {
                       cover({.interval = {0, 12}, .table = night, .ring = true});
                   }),
                   "more than one turn");
}

TEST_CASE("fixed vehicles stay where they are, also beyond a table") {
    const Coverage levels = cover({.density = "uniform(-1, 1)", .vehicles = 5, .fixed = {1, 0, -1}});
    CHECK(distance(levels.positions, {-1, -0.5, 0, 0.5, 1}) < 1e-15);
    const Coverage beyond = cover({.vehicles = 2, .table = {{0, 3}, {1, 1}}, .fixed = {-0.1}});
    CHECK(beyond.positions.front() == -0.1);
    CHECK(beyond.positions.back() == doctest::Approx(5.9 / 3).epsilon(1e-15));
    check_contains(message_of<InputError>([] {
                       cover({.density = "1", .interval = {0, 1}, .fixed = {2}});
                   }),
                   "outside the interval");
    CHECK(lloyd({.density = "1", .interval = {0, 3}, .vehicles = 2, .fixed = {0}}, {1}).end.positions.back() ==
          doctest::Approx(2));
}

TEST_CASE("the distance as the cost gives medians") {
    CHECK(cover({.density = "exponential(1)", .cost = "d"}).positions.at(0) ==
          doctest::Approx(std::numbers::ln2).epsilon(1e-15));
    CHECK(cover({"1", {0, 1}, 4, "d^3"}).cost == doctest::Approx(std::pow(0.125, 3) / 8).epsilon(1e-15).scale(0));
    CHECK(cover({"1", {0, 1}, 2, "pi*sqrt(s)"}).cost == doctest::Approx(std::numbers::pi / 16).epsilon(1e-15));
    CHECK(lloyd({.density = "exponential(1)", .cost = "d"}, {3}).end.positions.at(0) ==
          doctest::Approx(std::numbers::ln2));
    const auto refusal = [](const CoverageProblem& problem) {
        return message_of<InputError>([&] { cover(problem, {.method = Method::homotopy}); });
    };
    check_contains(refusal({"1", {0, 1}, 2, "d"}), "without odd powers");
    check_contains(refusal({"1", {0, 1}, 2, "d - s"}), "falls at d");
    check_contains(refusal({"1", {0, 1}, 2, "exp(d)"}), "must be a polynomial");
    check_contains(message_of<InputError>([] { CoverageSolver({.degree = 1, .vehicles = 2, .cost = "d"}); }),
                   "without odd powers");
}

}  // namespace
}  // namespace pathwarp::testing
