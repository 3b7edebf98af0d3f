#include "roots/local_dimension.hpp"
#include "solve/find_roots.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct Found {
    std::vector<Root> roots;
    Summary summary;
};

Found find(const std::vector<std::string>& equations, std::uint64_t seed = 1) {
    Options options = backend().seeded(seed);
    options.start_system = StartSystem::total_degree;
    auto [roots, summary] = run_stage(
        options, [&](const JobContext& context) { return find_roots({.equations = formulas(equations)}, context); });
    CHECK(summary.doubts.empty());
    return {std::move(roots), std::move(summary)};
}

const Root& nearest(const Found& found, const Point& point) {
    REQUIRE(!found.roots.empty());
    return *std::min_element(found.roots.begin(), found.roots.end(), [&](const Root& a, const Root& b) {
        return distance(a.end.point, point) < distance(b.end.point, point);
    });
}

TEST_SUITE("backend") {
    TEST_CASE("regular roots are certified, to the last bit, without the host") {
        const Found found = find({"x^2 + y^2 - 5", "x*y^2 - 4"});
        CHECK(found.roots.size() == 6);
        CHECK(found.summary.paths.rescued == 0);
        CHECK(nearest(found, {1, 2}).end.point == Point{1, 2});
        CHECK(std::count_if(found.roots.begin(), found.roots.end(), [](const Root& root) { return root.is_real; }) ==
              4);
        for (const Root& root : found.roots) CHECK(root.is_certified);
    }

    TEST_CASE("a singular root has its winding number and multiplicity for every seed") {
        for (std::uint64_t seed = 1; seed <= 4; ++seed) {
            const Found found = find({"29/16*x^3 - 2*x*y + y^3", "y - x^2"}, seed);
            const Root& origin = nearest(found, {0, 0});
            CHECK(found.roots.size() == 4);
            CHECK(origin.multiplicity == 3);
            CHECK(origin.winding == 3);
            CHECK(origin.is_real);
            CHECK(!origin.is_certified);
            CHECK(distance(origin.end.point, {0, 0}) < 1e-15);
        }
    }
}

TEST_CASE("a root of high multiplicity is accurate") {
    const Found found = find({"(x-1/3)^3 - (y-2)^4", "(y-2)^3 - (x-1/3)^5"});
    CHECK(nearest(found, {1.0 / 3, 2}).multiplicity == 9);
    CHECK(distance(nearest(found, {1.0 / 3, 2}).end.point, {1.0 / 3, 2}) < 1e-15);
    CHECK(found.roots.size() == 12);
}

TEST_CASE("multiplicities add up over subsystems and their exponents") {
    const Found found = find({"x^2 * (y - x^2)", "y * (x + y - 2)^3"});
    CHECK(nearest(found, {0, 0}).multiplicity == 4);
    CHECK(nearest(found, {0, 2}).multiplicity == 6);
    CHECK(nearest(found, {1, 1}).multiplicity == 3);
    CHECK(found.roots.size() == 4);
}

TEST_CASE("roots that doubles cannot tell apart stay apart") {
    const Found found = find({"y - x^2", "y - 2*x + 1 - 1e-40"});
    REQUIRE(found.roots.size() == 2);
    for (const Root& root : found.roots) CHECK((root.is_certified && root.is_real));
    CHECK(nearest_double(abs(found.roots[0].end.exact[0].re - found.roots[1].end.exact[0].re)) * 1e20 ==
          doctest::Approx(2));
    const Found pair = find({"y - x^2", "y - 2*x + 1 + 1e-40"});
    REQUIRE(pair.roots.size() == 2);
    for (const Root& root : pair.roots) {
        CHECK((root.is_certified && !root.is_real));
        CHECK(std::abs(root.end.point[0].imag()) * 1e20 == doctest::Approx(1));
    }
    CHECK(pair.roots[0].end.point[0] == std::conj(pair.roots[1].end.point[0]));
}

TEST_CASE("a huge root is not taken for infinity, nor infinity for a root") {
    const Found far = find({"x + y - 1", "x + (1 + 1e-25)*y - 2"});
    REQUIRE(far.roots.size() == 1);
    CHECK(far.roots[0].end.point[1] == 1e25);
    const Found none = find({"x + y - 1", "x + y - 2"});
    CHECK(none.roots.empty());
    CHECK(none.summary.paths.diverged == 1);
}

TEST_CASE("points of a curve are no roots, whichever subsystem finds them") {
    const Found found = find({"(x - y) * (x - 1)", "(x - y) * (y - 2)"});
    REQUIRE(found.roots.size() == 1);
    CHECK(found.roots[0].end.point == Point{1, 2});
    CHECK(found.summary.paths.non_isolated == 3);
}

TEST_CASE("each search in a job is tried again, even if an earlier one had the same doubt") {
    int stages = 0;
    const JobContext job({.progress = [&](const Progress& /*progress*/) { ++stages; }}, {.counts_roots = false});
    // No precision that the host has can confirm the divergence of a path with so long a coefficient.
    const RootSearch search{.equations = formulas({"x + y - 1", "x + y - 2 - 1e-320"})};
    Summary summary;
    for (const char* name : {"first", "second"}) {
        stages = 0;
        CHECK(summary.merge(find_roots(search, job.stage(name))).empty());
        // The total degree gives way to the two legs of the polyhedral start and their rescue, and then to two more.
        CHECK(stages == 6);
    }
    const Report report = make_report(summary, job);
    REQUIRE(report.doubts.size() == 1);
    check_contains(report.doubts[0], "2 paths grew");
}

TEST_CASE("a rank is clear only if no pivot lies between the errors and the real ones") {
    const ExactPoint origin(2);
    const auto measure = [&](int pivot_bits, int bits) {
        const std::vector<Formula> equations = formulas({fmt::format("x/2^{} + y^2", pivot_bits), "x^2 + y^2"});
        return measure_dual_space({{&equations[0].expanded, &equations[1].expanded}, origin, bits, 9});
    };
    // The root is double. Without the small term it would be fourfold.
    for (const auto& [pivot_bits, bits] : {std::pair(20, 58), std::pair(40, 200), std::pair(300, 900)}) {
        const DualSpaceSize space = measure(pivot_bits, bits);
        CHECK((space.is_clear && space.dimension == 2));
    }
    for (const int pivot_bits : {30, 38, 45}) CHECK(!measure(pivot_bits, 58).is_clear);
}

}  // namespace
}  // namespace pathwarp::testing
