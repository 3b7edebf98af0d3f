// The host program's floating-point environment must neither reach the library nor be changed by it.
#include <cfenv>

#include "bench/families.hpp"
#include "pathwarp/pathwarp.hpp"
#include "tests/support/hostile_environment.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Every number that the public functions give for some problems, on two threads.
std::vector<double> results_of_each_function(const std::string& large_system, const Options& options) {
    std::vector<double> numbers;
    const auto add = [&](const std::vector<Solution>& solutions) {
        for (const Solution& solution : solutions) {
            for (const std::complex<double> x : solution.point) numbers.insert(numbers.end(), {x.real(), x.imag()});
            numbers.insert(numbers.end(), {solution.residual, solution.certified ? 1.0 : 0.0});
        }
    };
    add(solve(large_system, options).solutions);
    add(solve("(x - 1/3)^2 = 1e-14; y^3 = x^2 (y - 1)", options).solutions);
    System system;
    system.add_equation(pow(system.unknown("x"), 2) * 1e-300 - system.parameter("a") * 3e-310 / 7);
    add(ParametricSolver(system, options).solve(std::vector{0.1}).instances.at(0).solutions);
    for (const CoverageProblem& problem :
         {CoverageProblem{"x^2 - x^4", {-1, 1}, 3}, {.density = "normal(0.1, 3)", .vehicles = 9}}) {
        const Coverage coverage = cover(problem, options);
        numbers.insert(numbers.end(), coverage.positions.begin(), coverage.positions.end());
        numbers.insert(numbers.end(), {coverage.cost, coverage.lower_bound});
    }
    numbers.push_back(lloyd({"1 + x", {0, 1}, 2}, {0.1, 0.7}).end.cost);
    numbers.push_back(CoverageSolver({.degree = 1, .vehicles = 2}, options).solve(std::vector{1.0, 0.3}).costs.at(0));
    return numbers;
}

TEST_CASE("results do not depend on the caller's floating-point environment, which is left as it was") {
    const std::string large_system = bench::katsura(8).text();
    const Options options{.backend = Backend::cpu, .threads = 2};
    const std::vector<double> expected = results_of_each_function(large_system, options);
    REQUIRE(expected.size() > 256UL * 20);
    for (const bool traps : {false, true}) {
        std::vector<double> found;
        bool is_kept = false;
        bool is_kept_after_error = false;
        {
            const HostileEnvironment environment(traps);
            found = results_of_each_function(large_system, options);
            is_kept = environment.is_in_force();
            message_of<InputError>([] { cover({"x", {-1, 1}, 2}); });
            is_kept_after_error = environment.is_in_force();
        }
        REQUIRE((found == expected));
        CHECK(is_kept);
        CHECK(is_kept_after_error);
    }
}

TEST_CASE("a progress callback cannot change the rounding of the job") {
    const std::string large_system = bench::katsura(8).text();
    const Options meddling{.threads = 2,
                           .progress = [](const Progress& /*progress*/) { std::fesetround(FE_DOWNWARD); }};
    const std::vector<double> found = results_of_each_function(large_system, meddling);
    const int rounding = std::fegetround();
    std::fesetround(FE_TONEAREST);
    CHECK(rounding == FE_TONEAREST);
    CHECK((found == results_of_each_function(large_system, {.threads = 2})));
}

}  // namespace
}  // namespace pathwarp::testing
