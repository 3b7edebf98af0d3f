#include <numbers>

#include "pathwarp/pathwarp.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("an end or a fixed vehicle may be the text of a constant") {
    // The double nearest to 1/3 lies where this density is negative.
    CoverageProblem problem{.density = "x - 1/3", .interval = {1.0 / 3, 1}};
    check_contains(message_of<InputError>([&] { return cover(problem); }), "negative");
    problem.exact_interval = {"1/3", ""};
    CHECK(distance(cover(problem).positions, {7.0 / 9}) < 1e-15);

    const Coverage ring =
        cover({.density = "1", .vehicles = 2, .ring = true, .exact_interval = {"0", "2*pi"}, .exact_fixed = {"pi/2"}});
    CHECK(distance(ring.positions, {std::numbers::pi / 2, 3 * std::numbers::pi / 2}) < 1e-13);
    problem.exact_interval = {"1/3", "-inf"};
    check_contains(message_of<InputError>([&] { return cover(problem); }), "less than");
}

TEST_CASE("a histogram may have its edges") {
    CoverageProblem problem{.table = {{0, 1, 5}, {3, 1}, true}};
    const Coverage mean = cover(problem);
    CHECK(distance(mean.positions, {(3 * 0.5 + 1 * 3.0) / 4}) < 1e-14);
    CHECK(mean.boundaries == std::vector{0.0, 5.0});
    problem.table.positions = {0, 5, 1};
    check_contains(message_of<InputError>([&] { return cover(problem); }), "ends before it begins");
    problem.table.is_histogram = false;
    check_contains(message_of<InputError>([&] { return cover(problem); }), "one weight for each");
}

TEST_CASE("the chain and Lloyd's survey report their steps") {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> steps;
    const Coverage best =
        cover({.density = "normal(0, 1)", .vehicles = 5},
              {.progress = [&](const Progress& now) { steps.emplace_back(now.done, now.total); }, .lloyd_starts = 6});
    CHECK(best.lloyd.value().starts == 6);
    REQUIRE(steps.size() >= 9);
    CHECK(steps.front().first == 0);
    const auto [lattices, expected] = steps[steps.size() - 8];
    CHECK(lattices == expected);
    CHECK(lattices == steps.size() - 8);
    CHECK(steps.back() == std::pair<std::uint64_t, std::uint64_t>(7, 7));
    for (const auto& [done, total] : steps) CHECK(done <= total);
    check_contains(message_of<InputError>([] {
                       return cover({.density = "1", .interval = {0, 1}}, {.lloyd_starts = -1});
                   }),
                   "negative");
}

TEST_CASE("the fit of a formula and a descent can be cancelled") {
    const std::atomic<bool> cancel = true;
    const CoverageProblem problem{.density = "normal(0, 1)", .vehicles = 2};
    const Coverage nothing = cover(problem, {.cancel = &cancel});
    CHECK(nothing.report.cancelled);
    CHECK(nothing.positions.empty());
    check_contains(message_of<InputError>([&] { return plot(problem, nothing); }), "no placement");
    CHECK(!lloyd_until(problem, {-1, 2}, cancel));
    CHECK(!lloyd_until({.density = "1", .interval = {0, 1}, .vehicles = 2}, {0.1, 0.2}, cancel));
    CHECK(lloyd_until(problem, {-1, 2}, false).value().converged);
}

TEST_CASE("instances are solved as one job, with a checkpoint") {
    const ScratchFolder folder;
    const System system = System::parse("x^2 = a", {"a"});
    const Options options{.checkpoint = folder.path("job")};
    const Sweep first = solve_each(system, Point{4e20, 9e20}, options);
    CHECK(first.generic_roots == 2);
    CHECK(first.instances.at(1).solutions.at(1).point == Point{3e10});
    CHECK(solve_each(system, Point{4e20, 9e20}, options).report.resumed_paths > 0);
    check_contains(message_of<InputError>([] { return solve_each(System::parse("x"), {}); }), "no parameters");
}

TEST_CASE("names that the caller gives are variables, in the caller's order") {
    const Solutions found = solve(System::parse_for("V = I*R; V = 10; R = 5", {"R", "I", "V"}));
    CHECK(found.solutions.at(0).point == Point{5, 2, 10});
    CHECK(found.warnings.empty());
    CHECK(solve_each(System::parse("V = 5*I", {"I"}), Point{2}).instances.at(0).solutions.at(0).point == Point{10});
    const System grouped = System::parse_for(
        "variable_group x, y; variable_group z; function f, g, h; f = x*z - 2; g = y*z - 4; h = x*z + z - 4; END;",
        {"z", "x", "y"});
    CHECK(solve(grouped, {.start_system = StartSystem::multihomogeneous}).solutions.at(0).point == Point{2, 1, 2});
    check_contains(message_of<InputError>([] {
                       return System::parse_for("x; y", {"x", "x"});
                   }),
                   "are x y, and not x x");
}

TEST_CASE("a system and a descent have their warnings") {
    check_contains(System::parse("x + y").warnings().at(0), "unknowns");
    check_contains(lloyd({.table = {{1, 2, 3, 4}, {1, 1, 1, 1}}}, {2}).warnings.at(0), "all equal");
}

}  // namespace
}  // namespace pathwarp::testing
