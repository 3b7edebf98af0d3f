#include "coverage/candidates.hpp"

#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

AllCandidates candidates_of(const CoverageProblem& problem, StartSystem start, std::uint64_t seed = 1) {
    Options options = backend().seeded(seed);
    options.start_system = start;
    auto [all, summary] = run_stage(
        options, [&](const JobContext& context) { return find_all_candidates(make_model(problem), context); });
    CHECK(summary.doubts.empty());
    return std::move(all);
}

/// By case, and then the real ones.
std::vector<int> counts_of(const AllCandidates& all) {
    std::vector<int> counts(5);
    for (const auto& [solution, pinned] : all.candidates) {
        ++counts[static_cast<int>(pinned)];
        counts.back() += solution.real ? 1 : 0;
    }
    return counts;
}

const CoverageProblem kOnePeak{.density = "x(1-x)", .interval = {0, 1}, .vehicles = 3};
const CoverageProblem kTwoPeak{.density = "x^2 - x^4", .interval = {-1, 1}, .vehicles = 3};

TEST_SUITE("backend") {
    TEST_CASE("the paper's first example has 44 candidates, of which 32 are real") {
        for (const StartSystem start : {StartSystem::total_degree, StartSystem::regeneration}) {
            const AllCandidates all = candidates_of(kOnePeak, start);
            CHECK(counts_of(all) == std::vector{19, 11, 11, 3, 32});
            CHECK(distance(all.coverage.positions, {0.235088935933, 0.5, 0.764911064067}) < 1e-12);
        }
    }
}

TEST_CASE("regeneration settles the paths that diverge in very short steps") {
    CoverageProblem problem = kTwoPeak;
    problem.vehicles = 5;
    CHECK(candidates_of(problem, StartSystem::regeneration).candidates.size() == 5022);
}

TEST_CASE("the paper's second example has 126 candidates, the same for every seed and method") {
    const AllCandidates first = candidates_of(kTwoPeak, StartSystem::total_degree);
    REQUIRE(counts_of(first) == std::vector{63, 29, 29, 5, 36});
    for (std::uint64_t seed = 2; seed <= 7; ++seed) {
        const AllCandidates other =
            candidates_of(kTwoPeak, seed % 2 == 0 ? StartSystem::regeneration : StartSystem::total_degree, seed);
        REQUIRE(counts_of(other) == counts_of(first));
        for (const PlacementCandidate& candidate : other.candidates) {
            CHECK(std::count_if(first.candidates.begin(), first.candidates.end(), [&](const PlacementCandidate& known) {
                      const Solution& a = known.solution;
                      const Solution& b = candidate.solution;
                      return distance(a.point, b.point) < 1e-13 && a.multiplicity == b.multiplicity &&
                             a.winding_number == b.winding_number && known.pinned == candidate.pinned;
                  }) == 1);
        }
    }
}

TEST_CASE("one or two vehicles leave cases with no unknown") {
    CHECK(counts_of(candidates_of({.density = "1", .interval = {0, 1}, .vehicles = 1}, StartSystem::automatic)) ==
          std::vector{1, 1, 1, 0, 3});
    CHECK(counts_of(candidates_of({.density = "1", .interval = {0, 1}, .vehicles = 2}, StartSystem::automatic)) ==
          std::vector{3, 2, 2, 1, 8});
}

TEST_CASE("a plot has the cells and the vehicles, and the user's text stays text") {
    const std::string svg = plot(kTwoPeak, cover(kTwoPeak), "<script>&\x01\xFF");
    CHECK(occurrences(svg, "<polygon") == 3);
    CHECK(occurrences(svg, "<rect x=") == 3);
    CHECK(occurrences(svg, "<script") == 0);
    CHECK(occurrences(svg, "nan") == 0);
    check_contains(svg, "&#60;script&#62;&#38; ÿ</text>");
}

}  // namespace
}  // namespace pathwarp::testing
