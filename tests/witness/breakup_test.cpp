// The grouping of witness points, with faults that the paths before it may have made.
#include "witness/breakup.hpp"

#include "io/system_reader.hpp"
#include "tests/support/testing.hpp"
#include "witness/point_groups.hpp"
#include "witness/regular_sets.hpp"

namespace pathwarp::testing {
namespace {

/// Point k belongs to the component k % count, and the traces of each add up to zero but for rounding.
std::vector<std::optional<Trace>> planted_traces(std::size_t points, std::size_t count) {
    gmp_randclass random(gmp_randinit_mt);
    const int bits = bits_for_zero_sums(points);
    std::vector<Trace> traces(points, {1, -1, 1});
    for (std::size_t k = count; k < points; ++k) {
        traces[k] = {random.get_z_bits(bits), random.get_z_bits(bits), 1};
        traces[k % count] += {-traces[k].re, -traces[k].im, 0};
    }
    return {traces.begin(), traces.end()};
}

TEST_CASE("zero sums alone find the components") {
    PointGroups groups;
    groups.set_traces(planted_traces(40, 3));
    CHECK(groups.open().size() == 40);
    groups.join_zero_sums();
    CHECK(groups.open().empty());
    REQUIRE(groups.all().size() == 3);
    for (const Places& group : groups.all())
        CHECK(std::ranges::all_of(group, [&](std::size_t point) { return point % 3 == group.front(); }));
}

TEST_CASE("a path that has jumped joins no components") {
    PointGroups groups;
    groups.set_traces(planted_traces(6, 3));
    CHECK(groups.join(0, 3));
    CHECK_FALSE(groups.join(0, 1));
    for (const std::size_t point : {2, 4, 5}) CHECK(groups.join(1, point));
    CHECK(groups.open().empty());
    CHECK_FALSE(groups.is_least({1, 2, 4, 5}));
    groups.regroup_by_zero_sums({1, 2, 4, 5});
    CHECK(groups.is_least({1, 4}));
    CHECK(groups.all() == std::vector<Places>{{0, 3}, {1, 4}, {2, 5}});
}

/// Breaks up the first set of the lowest dimension, without its last point.
Outcome<std::vector<WitnessSet>> break_up_without_a_point(const std::string& text) {
    const PolynomialSystem system = read_system(text, "test");
    return run_stage({}, [&](const JobContext& context) {
        SlicedSystem sliced(system, context.random());
        WitnessSet set = make_regular_sets(sliced, find_lowest_witness_points(sliced, context).value, context).at(0);
        set.points.pop_back();
        return break_up(sliced, std::move(set), context);
    });
}

TEST_CASE("a lost witness point is found again by a loop, or fails the trace test") {
    const auto [whole, recovery] = break_up_without_a_point("x^4 + y^3 + x*y = 1");
    REQUIRE(whole.size() == 1);
    CHECK(whole.front().points.size() == 4);
    CHECK(whole.front().is_confirmed);
    CHECK(recovery.doubts.at(0).is<Doubt::MissedWitnessPoints>());

    // No loop passes between the branch points of this hyperbola.
    const auto [half, failure] = break_up_without_a_point("(x - 1)*(y - 2) = 1e-40");
    CHECK_FALSE(half.at(0).is_confirmed);
    CHECK(failure.doubts.at(0).is<Doubt::UnconfirmedGroup>());
}

}  // namespace
}  // namespace pathwarp::testing
