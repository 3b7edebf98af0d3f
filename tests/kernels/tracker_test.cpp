#include <Eigen/Dense>

#include "kernels/cpu/cpu_engine.hpp"
#include "kernels/cpu/wide_engine.hpp"
#include "kernels/dense_solve.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct BandSystem {
    int size() const { return static_cast<int>(matrix.rows()); }
    int lower() const { return below; }
    int upper() const { return std::min(below + above, size() - 1); }
    Complex<double>& entry(int i, int j) { return reinterpret_cast<Complex<double>&>(matrix(i, j)); }
    Complex<double>& side(int /*k*/, int i) { return reinterpret_cast<Complex<double>&>(right(i)); }
    double& row_weight(int i) { return weights(i); }
    void note_pivot(int /*column*/, double /*size*/) {}
    void load_row(int i) { weights(i) = 1 / matrix.row(i).squaredNorm(); }

    Eigen::MatrixXcd matrix;
    Eigen::VectorXcd right;
    Eigen::VectorXd weights;
    int below;
    int above;
};

TEST_CASE("the band solver finds a planted solution, with zeros on the diagonal and rows of any scale") {
    check_property(200, [] {
        const int size = 2 * pick(1, 6);
        BandSystem system{
            Eigen::MatrixXcd::Zero(size, size), {}, Eigen::VectorXd(size), pick(1, size - 1), pick(1, size - 1)};
        Random random(pick(0, 1'000'000));
        Eigen::VectorXcd planted(size);
        for (int i = 0; i < size; ++i) {
            planted(i) = random.unit();
            const double scale = std::pow(10.0, pick(-20, 20));
            for (int j = std::max(0, i - system.below); j <= std::min(size - 1, i + system.above); ++j) {
                if (j != i) system.matrix(i, j) = scale * random.unit();
            }
        }
        system.right = system.matrix.lazyProduct(planted);
        system.below == size - 1 ? solve_dense_in_place(system, 1) : solve_in_place(system, 1);
        RC_ASSERT((system.right - planted).norm() < 1e-10);
    });
}

PathChunk track(const Homotopy& homotopy, PathChunk chunk, const TrackSettings& settings = {}) {
    chunk.instances.resize(chunk.points.size() / homotopy.size());
    run_stage(backend().options,
              [&](const JobContext& context) { return track_in_engine(homotopy, chunk, settings, context); });
    return chunk;
}

TEST_SUITE("backend") {
    TEST_CASE("each path follows its own branch, with its own parameters, through refilled lanes") {
        Homotopy homotopy(2);  // x^3 goes from 1 to a, and y = x^2
        const Expression x = Expression::variable(0);
        homotopy.equations = {x * x * x - homotopy.blend(1, homotopy.add_parameter(ParameterKind::complex)),
                              Expression::variable(1) - x * x};
        PathChunk chunk;
        Random random(5);
        Point expected;
        for (unsigned instance = 0; instance < 67; ++instance) {
            chunk.parameters.push_back(random.unit() * std::exp(8 * random.uniform() - 4));
            for (int branch = 0; branch < 3; ++branch) {
                const std::complex<double> start = std::polar(1.0, branch * 2 * std::numbers::pi / 3);
                const std::complex<double> end = start * std::pow(chunk.parameters.back(), 1.0 / 3);
                chunk.points.insert(chunk.points.end(), {start, start * start});
                expected.insert(expected.end(), {end, end * end});
                chunk.instances.push_back(instance);
            }
        }
        chunk = track(homotopy, chunk);
        CHECK(distance(chunk.points, expected) < 1e-13);
        CHECK(std::ranges::count(chunk.reports, PathEnd::arrived, &PathReport::end) == 3 * 67);
    }

    TEST_CASE("every path ends with its reason") {
        Homotopy homotopy(1);  // a x^2 + b x + c, each coefficient moving from those of x^2 - 1
        const Expression x = Expression::variable(0);
        Expression target = 0;
        for (int k = 0; k < 3; ++k) target = target * x + homotopy.add_parameter(ParameterKind::real);
        homotopy.equations = {homotopy.blend(Gaussian(0, 1) * (x * x - 1), target)};
        PathChunk chunk;
        chunk.parameters = {1, 0, -4, /**/ 0, 0, 1, /**/ 1, 0, 0};
        chunk.instances = {0, 1, 2, 0};
        chunk.points = {1, 1, 1, 50};
        chunk = track(homotopy, chunk);
        CHECK(chunk.reports[0].end == PathEnd::arrived);
        CHECK(chunk.reports[1].end == PathEnd::diverged);
        CHECK(chunk.reports[2].end == PathEnd::unsettled);
        CHECK(chunk.reports[3].end == PathEnd::stalled);
        // The double root's path is left at a milestone, where x^2 = i s / (1 - s + i s).
        CHECK(chunk.reports[2].depth == TrackSettings().greatest_depth);
        CHECK(std::abs(chunk.points[2]) ==
              doctest::Approx(std::exp(-chunk.reports[2].depth / 2)).epsilon(1e-7).scale(0));

        chunk.points = {1, 1, 1, 1};
        CHECK(track(homotopy, chunk, {.most_cycles = 3}).reports[1].end == PathEnd::exhausted);
    }

    TEST_CASE_TEMPLATE("wide lanes see what rounding takes from constants and parameters", Real, dd_real, qd_real) {
        // The root is 1 / (a - third), where both have the same leading limbs.
        const Rational third(1, 3);
        const int gap_bits = kPrecisionBits<Real> - 34;
        const Rational gap = power(Rational(2), -gap_bits);
        Homotopy homotopy(1);
        const Expression x = Expression::variable(0);
        const Expression a = homotopy.add_parameter(ParameterKind::real);
        homotopy.equations = {homotopy.blend(Gaussian(0, 1) * (x - 1), (a - third) * x - 1)};
        const Program program = compile(homotopy);
        constexpr int kPaths = 19;
        WideChunk<Real> chunk;
        for (int k = 0; k < kPaths; ++k) {
            const double depth = kFirstMilestone + kMilestoneSpacing * (k % 3);
            chunk.legs.push_back({depth});
            chunk.points.push_back({1.0, 1 - std::exp(depth)});
            chunk.parameters.push_back({from_rational<Real>(third + (k + 1) * gap), 0.0});
        }
        const TrackSettings settings{.horizon = 1e60, .greatest_depth = 160};
        WideEngine<Real>(program, backend().platform.instruction_set).descend(chunk, settings);
        for (int k = 0; k < kPaths; ++k) {
            CHECK(chunk.legs[k].end == PathEnd::arrived);
            CHECK(std::abs(std::ldexp(to_double(chunk.points[k].re), -gap_bits) * (k + 1) - 1) < 1e-10);
        }
    }

    TEST_CASE_TEMPLATE("a turn in wide lanes samples a square root to nearly every bit", Real, dd_real, qd_real) {
        Homotopy homotopy(1);
        const Expression x = Expression::variable(0);
        homotopy.equations = {(x - Rational(1, 3)) * (x - Rational(1, 3)) - homotopy.time()};
        const Program program = compile(homotopy, {.complex_time = true});
        WideChunk<Real> chunk;
        for (const double depth : {8, 12, 8}) {
            chunk.legs.push_back({depth});
            chunk.points.push_back({1.0 / 3 + std::exp(-depth / 2), 0.0});
        }
        const double accuracy = std::ldexp(1.0, 14 - kPrecisionBits<Real>);
        const TrackSettings settings{.greatest_depth = HUGE_VAL, .may_arrive = false};
        const TurnSamples<Real> turn =
            WideEngine<Real>(program, backend().platform.instruction_set).turn(chunk, settings, accuracy);
        using Exact = BigFloat<256>;
        for (std::size_t k = 0; k < turn.points.size(); ++k) {
            const Exact radius = sqrt(Exact(std::exp(-chunk.legs[k / (kSamplesPerTurn + 1)].depth)));
            const Exact angle = atan(Exact(1.0)) * (static_cast<double>(k % (kSamplesPerTurn + 1)) / 2);
            CHECK(turn.errors[k] <= accuracy);
            CHECK(std::abs(to_double(Exact(to_rational(turn.points[k].re) - Rational(1, 3)) - radius * cos(angle))) <
                  accuracy);
            CHECK(std::abs(to_double(Exact(to_rational(turn.points[k].im)) - radius * sin(angle))) < accuracy);
        }
    }
}

}  // namespace
}  // namespace pathwarp::testing
