// What an engine makes of a chunk, from its starts to its proofs, against Arb and against doubles alone.
#include "bench/families.hpp"
#include "certify/precise_certifier.hpp"
#include "coverage/equations.hpp"
#include "jobs/engines.hpp"
#include "start/total_degree.hpp"
#include "tests/support/testing.hpp"
#include "track/sift.hpp"

namespace pathwarp::testing {
namespace {

class Sifter {
public:
    explicit Sifter(const Homotopy& homotopy)
        : compiled_(std::make_shared<CompiledHomotopy>(homotopy, backend().platform.instruction_set)),
          pool_(compiled_) {}

    const CompiledHomotopy& compiled() const { return *compiled_; }
    SiftedPaths operator()(const SiftingTask& task) {
        return sift(task, *pool_.for_stage(task.count, context_).all.front(), *compiled_);
    }

private:
    JobContext context_{backend().options, backend().platform};
    std::shared_ptr<CompiledHomotopy> compiled_;
    EnginePool pool_;
};

/// x^2 goes from 1 to a, and y = x / 3 + b. The instances have these values of a and b.
std::pair<Homotopy, PathStarts> square_roots(const Point& values) {
    Homotopy homotopy(2);
    const Expression x = Expression::variable(0);
    const Expression a = homotopy.add_parameter(ParameterKind::complex);
    const Expression b = homotopy.add_parameter(ParameterKind::complex);
    homotopy.equations = {homotopy.blend(Gaussian(0, 1) * (x * x - 1), x * x - a),
                          Expression::variable(1) - Rational(1, 3) * x - homotopy.blend(0, b)};
    return {homotopy,
            {.table = {1, 1.0 / 3, -1, -1.0 / 3},
             .roots = 2,
             .parameters = values,
             .parameter_tails = Point(values.size()),
             .is_real = std::vector<unsigned char>(values.size() / 2, 1)}};
}

TEST_SUITE("backend") {
    TEST_CASE("every proof of an engine holds in Arb, and floats change no root") {
        Random random(4);
        Point values;
        for (int k = 0; k < 60; ++k)
            values.insert(values.end(), {(random.uniform() - 0.3) * std::pow(10, 1 - k / 5), random.uniform() - 0.5});
        values[0] = 0;
        const auto [homotopy, starts] = square_roots(values);
        Sifter sifter(homotopy);
        const TrackSettings settings{.greatest_depth = 40};
        const SiftedPaths doubles = sifter({.count = 120, .starts = starts, .settings = settings});
        const SiftedPaths floats =
            sifter({.count = 120, .starts = starts, .settings = settings, .in_floats_first = true});
        CHECK(doubles.counts.float_ends == 0);
        CHECK((floats.counts.float_ends > 30 && floats.counts.float_ends < 110));
        CHECK(!floats.proofs[0].holds);
        for (std::size_t path = 2; path < 120; ++path) {
            const Proof& proof = floats.proofs[path];
            const Point point(&floats.points[2 * path], &floats.points[2 * path + 2]);
            REQUIRE(proof.holds);
            CHECK(point == Point(&doubles.points[2 * path], &doubles.points[2 * path + 2]));
            const PreciseCertifier arb(sifter.compiled().target(),
                                       exact_point(std::span(values).subspan(path / 2 * 2, 2)));
            ExactPoint root = exact_point(point);
            CHECK(arb.prove(root, true, 256).reality == proof.reality);
            for (std::size_t i = 0; i < 2; ++i)
                CHECK(std::abs(nearest_complex(root[i] + -Gaussian(point[i]))) <=
                      proof.radius * (1 + std::abs(point[i])));
        }
    }

    TEST_CASE("an engine makes its starts, and drops the roots that are not ascending") {
        const FactoredSystem system = FactoredSystem::factor(reduced_equations(make_model(bench::two_peak_problem(3))));
        Random random(1);
        const TotalDegreeHomotopy homotopy(system, random);
        PathStarts starts;
        REQUIRE(homotopy.describe_starts(starts) == 1);
        starts.is_real = {1};
        Sifter sifter(homotopy.homotopy);
        const auto count = static_cast<unsigned>(homotopy.path_count) - 7;
        SiftingTask task{.first_path = 7, .count = count, .starts = starts, .settings = {}, .in_floats_first = true};
        const SiftedPaths all = sifter(task);
        task.ascending_units.assign(3, 1);
        const SiftedPaths kept = sifter(task);
        std::vector<unsigned> expected;
        for (unsigned place = 0; place < count; ++place) {
            if (!all.proofs[place].holds || may_be_ascending(cells_of(all.points) + 3L * place, 3))
                expected.push_back(place);
        }
        CHECK(kept.places == expected);
        CHECK((kept.dropped.size() > count / 2 && kept.dropped.size() == count - expected.size()));
        CHECK(std::ranges::is_sorted(kept.dropped, {}, &PointPrint::low));
        for (const PointPrint& print : kept.dropped)
            CHECK(std::abs(print.key - point_key(cells_of(all.points) + 3L * (print.path - 7), 3, 0, 0)) <=
                  print.tolerance);
        for (std::size_t k = 0; k < expected.size(); ++k) CHECK(kept.points[3 * k] == all.points[3L * expected[k]]);
    }

    TEST_CASE("a root is dropped only if it is not ascending, however near it comes") {
        // The roots are (r, b + r / 3) and (-r, b - r / 3) for r = sqrt(a). With b near 2 r / 3 the first is nearly
        // ascending, with b near 1 + r / 3 the second nearly leaves the interval, and with a near 0 both are nearly
        // real.
        Point values;
        std::vector<unsigned> ascending;
        for (int digits = 3; digits <= 14; ++digits) {
            for (const double offset : {std::pow(10, -digits), -std::pow(10, -digits)}) {
                const auto add = [&](double a, double b, bool first, bool second) {
                    if (first) ascending.push_back(values.size());
                    if (second) ascending.push_back(values.size() + 1);
                    values.insert(values.end(), {a, b});
                };
                add(0.5625, 0.5 + offset, offset > 0, true);
                add(0.5625, 1.25 + offset, false, offset < 0);
                add(offset, 0.5, offset > 0, offset > 0);
            }
        }
        const auto [homotopy, starts] = square_roots(values);
        Sifter sifter(homotopy);
        for (const bool is_whole : {true, false}) {
            const SiftedPaths kept = sifter({.count = static_cast<unsigned>(values.size()),
                                             .starts = starts,
                                             .settings = {},
                                             .in_floats_first = true,
                                             .ascending_units = {1, 1},
                                             .has_whole_targets = is_whole});
            CHECK(std::ranges::includes(kept.places, ascending));
            CHECK(kept.places.size() < values.size() - 40);
        }
    }

    TEST_CASE("roots that two paths of an instance have reached are not dropped") {
        auto [homotopy, starts] = square_roots({-4, 0, -9, 1});
        starts.table.insert(starts.table.end(), {1, 1.0 / 3});
        starts.roots = 3;
        const SiftedPaths kept = Sifter(homotopy)(
            {.count = 6, .starts = starts, .settings = {}, .ascending_units = {1, 1}, .has_whole_targets = true});
        CHECK(kept.places == std::vector<unsigned>{0, 2, 3, 5});
        CHECK(kept.dropped.empty());
    }
}

}  // namespace
}  // namespace pathwarp::testing
