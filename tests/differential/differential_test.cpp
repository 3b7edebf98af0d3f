// Sets solve() against Singular. PATHWARP_DIFFERENTIAL names how many systems each family has.
#include <future>

#include "api/operations.hpp"
#include "io/system_reader.hpp"
#include "tests/differential/random_systems.hpp"
#include "tests/differential/singular.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

template <class Check>
void for_random_systems(int usual_count, Check check) {
    const char* wanted = std::getenv("PATHWARP_DIFFERENTIAL");
    const int count = wanted == nullptr ? usual_count : std::stoi(wanted);
    for (const SystemFamily& family : system_families()) {
        std::vector<std::string> texts;
        std::vector<PolynomialSystem> systems;
        for (int k = 0; k < count; ++k) {
            Random random(k, family.name);
            systems.push_back(read_system(texts.emplace_back(family.draw(random)), family.name));
        }
        const std::vector<SolutionSet> sets = ask_singular(systems);
        for (int k = 0; k < count; ++k) {
            INFO(std::string(family.name), " ", k, "\n", texts[k]);
            check(systems[k], sets[k], k + 1);
        }
    }
}

void check_roots(const Solutions& found, const SolutionSet& truth) {
    int roots = 0;
    for (const Solution& solution : found.solutions) roots += solution.multiplicity;
    CHECK(roots == truth.roots);
    CHECK(found.solutions.size() == truth.distinct_roots);
    CHECK(found.dimension.value_or(truth.dimension) == truth.dimension);
}

TEST_SUITE("differential") {
    TEST_CASE("roots, multiplicities and dimensions are Singular's") {
        for_random_systems(20, [](const PolynomialSystem& system, const SolutionSet& truth, std::uint64_t seed) {
            const Solutions found = solve(system, {.threads = 1, .seed = seed}, {});
            CHECK(found.report.complete());
            CHECK(found.report.completeness != Completeness::numerical);
            CHECK(found.dimension.has_value());
            CHECK((found.report.paths.non_isolated > 0) == (truth.dimension > 0));
            check_roots(found, truth);
        });
    }

    TEST_CASE("without a count, a result is right or else in doubt") {
        int runs = 0;
        int right = 0;
        for_random_systems(4, [&](const PolynomialSystem& system, const SolutionSet& truth, std::uint64_t seed) {
            // Some of these take minutes to end in a doubt, and an interruption is one too.
            std::atomic<bool> cancel = false;
            auto job = std::async(std::launch::async, [&] {
                return solve(system, {.threads = 1, .seed = seed, .cancel = &cancel}, {.counts_roots = false});
            });
            cancel = job.wait_for(std::chrono::seconds(2)) == std::future_status::timeout;
            const Solutions found = job.get();
            ++runs;
            if (!found.report.complete()) return;
            ++right;
            CHECK(found.report.completeness != Completeness::counted);
            CHECK((found.report.paths.non_isolated == 0 || truth.dimension > 0));
            check_roots(found, truth);
        });
        MESSAGE(right, " of ", runs, " are complete");
        CHECK(3 * right > runs);
    }
}

}  // namespace
}  // namespace pathwarp::testing
