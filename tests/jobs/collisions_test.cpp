#include "track/collisions.hpp"

#include "jobs/track_paths.hpp"
#include "start/total_degree.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// Stands for a faulty tracker: its second path starts where the first does.
class DoubledHomotopy : public TotalDegreeHomotopy {
public:
    using TotalDegreeHomotopy::TotalDegreeHomotopy;
    PathLabel start(std::uint64_t path, Numbers point) const override {
        return TotalDegreeHomotopy::start(path == 1 ? 0 : path, point);
    }
    std::uint64_t describe_starts(PathStarts& /*starts*/) const override { return 0; }
};

TEST_CASE("paths that cannot be parted make the result incomplete") {
    const FactoredSystem system = FactoredSystem::factor(formulas({"x^3 - 2"}));
    const JobContext context(backend().options);
    Random random = context.random();
    const Report report = make_report(track_paths(DoubledHomotopy(system, random), {}, context).summary, context);
    CHECK(report.paths.failed == 1);
    REQUIRE(report.doubts.size() == 1);
    check_contains(report.doubts[0], "1 path ended at a root that another path has");
}

TEST_CASE("a stage that is cancelled before its collision check gives each root once") {
    const FactoredSystem system = FactoredSystem::factor(formulas({"x^3 - 2"}));
    std::atomic<bool> cancel = false;
    const JobContext context({.progress = [&](const Progress& /*progress*/) { cancel = true; }, .cancel = &cancel});
    Random random = context.random();
    const auto [ends, summary] = track_paths(DoubledHomotopy(system, random), {}, context);
    CHECK(summary.paths.tracked == 3);
    REQUIRE(ends.size() == 2);
    CHECK(distance(ends[0].point, ends[1].point) > 1);
}

TEST_CASE("a path that jumped is tracked again, even if it jumped onto a diverging path") {
    const FactoredSystem system = FactoredSystem::factor(formulas({"x*y - 2", "x^2 - 3"}));
    Random random(1);
    const TotalDegreeHomotopy continuation(system, random);
    const PathOptions path_options;
    const PathSolver solver(continuation, path_options, best_instruction_set(), Context(backend().options));
    const std::vector<std::uint64_t> paths{0, 1, 2, 3};
    const std::vector<Fingerprint> right =
        solver.settle(paths, solver.host_engine(), TrackingPass::first, false)->fingerprints;
    REQUIRE(right.size() == 4);
    const Probe probe = [&](std::span<const std::uint64_t> close) {
        return solver.probe(close, solver.host_engine(), TrackingPass::tight_in_engine);
    };
    for (std::size_t jumper = 0; jumper < right.size(); ++jumper) {
        for (std::size_t victim = 0; victim < right.size(); ++victim) {
            std::vector<Fingerprint> wrong = right;
            wrong[jumper] = right[victim];
            wrong[jumper].path = right[jumper].path;
            std::sort(wrong.begin(), wrong.end(), comes_before);
            FingerprintStore store;
            store.add(wrong);
            const Tally tally = resolve_collisions(store, solver, probe)->tally;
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
