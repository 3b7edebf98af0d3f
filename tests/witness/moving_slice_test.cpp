#include "witness/moving_slice.hpp"

#include "io/system_reader.hpp"
#include "tests/support/testing.hpp"
#include "witness/decompose.hpp"

namespace pathwarp::testing {
namespace {

double side_of(const Endpoint& end) {
    return std::copysign(1.0, (end.point[0] * end.point[0] + end.point[1] * end.point[1]).real() - 1);
}

TEST_CASE("beside a close circle, most paths arrive and none jumps" * doctest::test_suite("backend")) {
    constexpr std::size_t kMoves = 128;
    for (const std::string text :
         {"(x^2 + y^2 - 1)^2 = 2e-8", "(x^2 + y^2 - 1)^2 = 2e-12", "(x^2 + y^2 - 1)^2 = 2e-20"}) {
        INFO(text);
        const PolynomialSystem system = read_system(text, "test");
        const Decomposition found =
            run_stage({}, [&](const JobContext& context) { return decompose(system, context).value; });
        REQUIRE(found.exponents == std::vector{0, 0});
        const WitnessSet& circle = found.components.at(0);
        Random random(1);
        SliceMoves moves(*circle.homotopy);
        while (moves.path_count < kMoves) {
            moves.add_move(slice_parameters({circle.slice.offsets}, {{random_number(random, 2)}}));
            moves.add_path(circle.points.front());
        }
        std::vector<Endpoint> ends = run_stage(backend().options, [&](const JobContext& context) {
            return SliceMover().track(moves, circle.path_options(Effort::quad_doubles), context).value;
        });
        std::erase_if(ends, [](const Endpoint& end) { return end.kind != EndKind::regular; });
        CHECK(ends.size() > kMoves * 9 / 10);
        CHECK(std::ranges::count(ends, -side_of(circle.points.front()), side_of) == 0);
    }
}

}  // namespace
}  // namespace pathwarp::testing
