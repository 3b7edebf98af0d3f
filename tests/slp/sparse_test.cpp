#include <numeric>

#include "kernels/interpreter.hpp"
#include "kernels/sparse_solve.hpp"
#include "pathwarp/solve.hpp"
#include "slp/cycle.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct StoredSystem {
    using Real = double;

    int size() const { return static_cast<int>(weights.size()); }
    Complex<double>& stored(int place) { return cells_of(entries)[place]; }
    Complex<double>& side(int k, int i) { return cells_of(sides.at(k))[i]; }
    static double scale(int /*column*/) { return 1; }
    static bool needs_row_weights() { return true; }
    double& row_weight(int i) { return weights[i]; }
    void keep_row_weight(int i, double size) { weights[i] = 1 / size; }
    void note_pivot(int /*column*/, double /*size*/) {}

    Point entries;
    std::array<Point, 2> sides;
    std::vector<double> weights;
};

TEST_CASE("the sparse solver finds planted solutions, where most entries of the pattern are tiny or zero") {
    check_property(200, [] {
        const int size = pick(2, 24);
        Random random(pick(0, 1'000'000));
        std::vector<int> strong(size);
        std::iota(strong.begin(), strong.end(), 0);
        for (int i = 1; i < size; ++i) std::swap(strong[i], strong[pick(0, i)]);
        SparsityPattern pattern(size);
        for (int i = 0; i < size; ++i) {
            const std::set columns{strong[i], pick(0, size - 1), pick(0, size - 1), pick(0, size - 1)};
            pattern[i].assign(columns.begin(), columns.end());
        }
        const std::optional<Elimination> plan = Elimination::plan(pattern, HUGE_VAL);
        if (!plan) RC_FAIL("the matrix is regular");

        StoredSystem system{Point(plan->entry_count(), NAN), {Point(size), Point(size)}, std::vector<double>(size)};
        std::array planted{Point(size), Point(size)};
        for (Point& solution : planted) std::ranges::generate(solution, [&] { return random.unit(); });
        for (int i = 0; i < size; ++i) {
            const double scale = std::pow(10.0, pick(-20, 20));
            for (const int j : pattern[i]) {
                const double share = j == strong[i] ? 1 : std::array{0.0, 1e-14, 0.25}.at(pick(0, 2));
                const std::complex<double> entry = system.entries[plan->place_of(i, j)] = scale * share * random.unit();
                for (const int k : {0, 1}) system.sides.at(k)[plan->unknown_of(i)] += entry * planted.at(k)[j];
            }
        }
        solve_sparse_in_place(system, plan->table().data(), 2);
        for (const int k : {0, 1}) RC_ASSERT(distance(system.sides.at(k), planted.at(k)) < 1e-10);
    });
}

TEST_CASE("an arrow is eliminated without fill, and a singular pattern not at all") {
    SparsityPattern arrow{{0}};
    for (int i = 1; i < 20; ++i) arrow.push_back({0, i});
    const std::optional<Elimination> plan = Elimination::plan(arrow, HUGE_VAL);
    CHECK((plan && plan->entry_count() == 39));
    CHECK(!Elimination::plan({{0}, {0}, {0, 1, 2}}, HUGE_VAL));
}

/// Unknown i goes from 1 to the square root of a, and is coupled to a distant one, so that the band is full.
Homotopy far_coupled(int size) {
    Homotopy homotopy(size);
    const std::vector<Expression> x = Expression::variables(size);
    const Expression square = homotopy.blend(1, homotopy.add_parameter(ParameterKind::complex));
    for (int i = 0; i < size; ++i) {
        const int own = (i + size / 2) % size;
        homotopy.equations[i] =
            Gaussian(i + 2) * (x[own] * x[own] - square) + square * (x[size - 1 - own] - x[own]) * Rational(1, 8);
    }
    return homotopy;
}

TEST_CASE("the two programs of a cycle give what the whole one does, with less work") {
    const Program whole = compile(far_coupled(12));
    const CyclePrograms parts = split_for_cycle(whole);
    const auto run = [](const Program& program, std::vector<double>& slots, double shift) {
        const Layout& layout = program.layout;
        slots.resize(2L * layout.cell_count);
        for (int k = 0; k < 2 * layout.values; ++k) slots[k] = 1 + k / 8.0 + (k < 2 * layout.size ? shift : 0);
        std::ranges::copy(program.rounded_constants(), slots.begin() + 2L * layout.constants);
        interpret(program.code.data(), static_cast<int>(program.code.size()),
                  [&](int k) -> double& { return slots.at(k); });
        return std::vector(slots.begin() + 2L * layout.values, slots.begin() + 2L * layout.constants);
    };
    std::vector<double> own;
    std::vector<double> shared;
    const auto values = [&](std::vector<double> outputs) {
        outputs.resize(2L * whole.layout.size);
        return outputs;
    };
    CHECK(distance(values(run(parts.first, shared, 0)), values(run(whole, own, 0))) == 0);
    CHECK(run(parts.second, shared, 0.5) == run(whole, own, 0.5));
    CHECK(parts.first.flops() < whole.flops());
    CHECK(parts.second.flops() < whole.flops());
}

TEST_SUITE("backend") {
    TEST_CASE("paths with a sparse Jacobian arrive, in teams and alone") {
        for (const int size : {12, 34}) {
            const Homotopy homotopy = far_coupled(size);
            REQUIRE(compile(homotopy).elimination != nullptr);
            PathChunk chunk{.points = Point(3L * size, 1),
                            .instances = {0, 1, 2},
                            .parameters = {4, {3, 4}, 0.25},
                            .reports = {},
                            .chosen = {}};
            run_stage(backend().options,
                      [&](const JobContext& context) { return track_in_engine(homotopy, chunk, {}, context); });
            Point expected;
            for (const std::complex<double> square : chunk.parameters)
                expected.insert(expected.end(), size, std::sqrt(square));
            CHECK(distance(chunk.points, expected) < 1e-13);
        }
    }

    TEST_CASE("a sparse system's double roots are found in the higher precisions") {
        std::string text = "x0^2 - 2*x0*x11 + x11^2 + x5 - 7\nx11 + x5 = 9\n";
        for (const int i : {1, 2, 3, 4, 6, 7, 8, 9, 10})
            text += fmt::format("x{} = x{} + {}\n", i, i % 2 == 0 ? 0 : 11, i);
        const Solutions found = solve(text + "x5*x0 - 7*x0 + x5 - 7", backend().options);
        REQUIRE(found.report.complete());
        int multiplicities = 0;
        for (const Solution& root : found.solutions) multiplicities += root.multiplicity * root.multiplicity;
        // The double root has x5 = 7, and the two simple ones have x0 = -1.
        CHECK(multiplicities == 4 + 1 + 1);
    }
}

}  // namespace
}  // namespace pathwarp::testing
