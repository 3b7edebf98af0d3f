#include "solve/find_roots.hpp"

#include "jobs/track_paths.hpp"
#include "start/total_degree.hpp"
#include "tests/support/testing.hpp"
#include "track/collisions.hpp"

namespace pathwarp::testing {
namespace {

struct Found {
    std::vector<Root> roots;
    Report report;
};

Found find(const std::vector<std::string>& equations, std::uint64_t seed = 1) {
    Options options = backend().seeded(seed);
    options.start_system = StartSystem::total_degree;
    Run run(options, backend().platform);
    std::vector<Root> roots = run.execute([&] { return find_roots({.equations = formulas(equations)}, run); });
    CHECK(run.report.complete());
    return {std::move(roots), run.report};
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
        CHECK(found.report.paths.rescued == 0);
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
    for (const Root& root : find({"y - x^2", "y - 2*x + 1 + 1e-40"}).roots) CHECK(!root.is_real);
}

TEST_CASE("a huge root is not taken for infinity, nor infinity for a root") {
    const Found far = find({"x + y - 1", "x + (1 + 1e-25)*y - 2"});
    REQUIRE(far.roots.size() == 1);
    CHECK(far.roots[0].end.point[1] == 1e25);
    const Found none = find({"x + y - 1", "x + y - 2"});
    CHECK(none.roots.empty());
    CHECK(none.report.paths.diverged == 1);
}

TEST_CASE("points of a curve are no roots, whichever subsystem finds them") {
    const Found found = find({"(x - y) * (x - 1)", "(x - y) * (y - 2)"});
    REQUIRE(found.roots.size() == 1);
    CHECK(found.roots[0].end.point == Point{1, 2});
    CHECK(found.report.paths.non_isolated == 3);
}

/// Stands for a faulty tracker: its second path starts where the first does.
class DoubledHomotopy : public TotalDegreeHomotopy {
public:
    using TotalDegreeHomotopy::TotalDegreeHomotopy;
    PathLabel start(std::uint64_t path, Numbers point) const override {
        return TotalDegreeHomotopy::start(path == 1 ? 0 : path, point);
    }
};

TEST_CASE("paths that cannot be parted make the result incomplete") {
    const FactoredSystem system = FactoredSystem::factor(formulas({"x^3 - 2"}));
    Run run(backend().options);
    track_paths(DoubledHomotopy(system, run.random), {}, run);
    CHECK(run.report.paths.failed == 1);
    REQUIRE(run.report.doubts.size() == 1);
    check_contains(run.report.doubts[0], "1 path ended at a root that another path has");
}

TEST_CASE("a path that jumped is tracked again, even if it jumped onto a diverging path") {
    const FactoredSystem system = FactoredSystem::factor(formulas({"x*y - 2", "x^2 - 3"}));
    Run run(backend().options);
    const TotalDegreeHomotopy continuation(system, run.random);
    const PathOptions path_options;
    const PathSolver solver(continuation, path_options, run);
    const std::vector<std::uint64_t> paths{0, 1, 2, 3};
    const std::vector<Fingerprint> right =
        solver.settle(paths, *run.make_engines(continuation.homotopy, solver.program(), 4).front())->fingerprints;
    for (std::size_t jumper = 0; jumper < right.size(); ++jumper) {
        for (std::size_t victim = 0; victim < right.size(); ++victim) {
            std::vector<Fingerprint> wrong = right;
            wrong[jumper] = right[victim];
            wrong[jumper].path = right[jumper].path;
            std::sort(wrong.begin(), wrong.end(), comes_before);
            FingerprintStore store;
            store.add(wrong);
            const Tally tally = part_collisions(store, solver, run)->tally;
            CHECK(tally.regular == 2);
            CHECK(tally.counts.diverged == 2);
        }
    }
}

TEST_CASE("fingerprints come back in order from memory and from disk") {
    FingerprintStore store(1500);
    Random random(1);
    for (std::uint32_t run = 0; run < 7; ++run) {
        std::vector<Fingerprint> next;
        for (std::uint32_t k = 0; k < 1000; ++k)
            next.push_back({random.uniform(), 0, 0, 1000 * run + k, EndKind::regular, false});
        std::sort(next.begin(), next.end(), comes_before);
        store.add(next);
    }
    std::vector<Fingerprint> all;
    std::set<std::uint32_t> paths;
    store.scan({}, [&](const Fingerprint& next, bool /*is_extra*/) { paths.insert(all.emplace_back(next).path); });
    CHECK(all.size() == 7000);
    CHECK(paths.size() == 7000);
    CHECK(std::is_sorted(all.begin(), all.end(), comes_before));
}

}  // namespace
}  // namespace pathwarp::testing
