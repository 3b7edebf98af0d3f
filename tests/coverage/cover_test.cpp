#include "coverage/cover.hpp"

#include "algebra/factor.hpp"
#include "api/operations.hpp"
#include "coverage/by_chain.hpp"
#include "coverage/equations.hpp"
#include "coverage/lloyd.hpp"
#include "tests/support/command.hpp"
#include "tests/support/known_placements.hpp"
#include "tests/support/property.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

const CoverageProblem kTwoPeaks{.density = "x^2 - x^4", .interval = {-1, 1}, .vehicles = 3};

std::string refusal(const CoverageProblem& problem) {
    return message_of<InputError>([&] { cover(problem); });
}

Outcome<Coverage> by_homotopy(const CoverageModel& model, const Options& options) {
    return run_stage(options, [&](const JobContext& context) { return cover_by_homotopy(model, context); });
}

TEST_SUITE("backend") {
    TEST_CASE("the known optima are found, by the engine and not by the host") {
        for (const KnownPlacement& known : known_placements()) {
            const CoverageModel model = make_model(known.problem);
            if (backend().is_cuda() && reduced_path_count(model) > 256) continue;  // too slow to simulate
            INFO(known.problem.density, ", ", known.problem.vehicles);
            Options options = backend().options;
            options.method = Method::homotopy;
            const Coverage coverage = study_coverage(model, {}, options, backend().platform).coverage;
            check_matches(coverage, known);
            CHECK(coverage.minimizers.size() == known.ties);
            CHECK((coverage.lower_bound <= coverage.cost && coverage.lower_bound >= (1 - 1e-6) * coverage.cost));
            CHECK(coverage.report.backend == backend().options.backend);
            CHECK(coverage.report.paths.rescued * 50 <= coverage.report.paths.tracked);
        }
    }
}

TEST_CASE("critical points are ranked and classified") {
    const Coverage coverage = cover(kTwoPeaks);
    REQUIRE(coverage.critical_points.size() == 3);
    CHECK(coverage.critical_points[1].kind == CriticalKind::minimum);
    CHECK(coverage.critical_points[2].kind == CriticalKind::saddle);
    CHECK(coverage.critical_points[2].cost == doctest::Approx(3.975161931e-3).epsilon(2e-10).scale(0));
    CHECK(coverage.positions == coverage.minimizers.front());
}

TEST_CASE("the chain doubts an optimum that is too dear or too cheap") {
    const CoverageModel model = make_model(kTwoPeaks);
    const Coverage right = cover(kTwoPeaks);
    CHECK(right.report.completeness == Completeness::counted);
    const JobContext context({});
    for (const double cost :
         {right.cost, right.critical_points[2].cost, right.cost * (1 + 1e-14), right.cost * (1 - 1e-5)}) {
        Coverage claimed{.positions = right.positions,
                         .cost = cost,
                         .minimizers = {},
                         .boundaries = {},
                         .masses = {},
                         .critical_points = {},
                         .report = {}};
        const Report report = make_report(check_by_chain(model, claimed, context), context);
        CHECK(claimed.lower_bound == right.lower_bound);
        CHECK(report.complete() == (cost == right.cost));
        if (!report.complete()) check_contains(report.doubts.front(), "by the chain method");
    }
}

TEST_CASE("a tie is broken by a difference that no double shows") {
    for (const double side : {-1.0, 1.0}) {
        CoverageProblem tilted = kTwoPeaks;
        tilted.density = fmt::format("(x^2 - x^4) * (1 + {}e-24*x)", side);
        const Coverage coverage = cover(tilted);
        CHECK(coverage.minimizers.size() == 1);
        CHECK(coverage.positions[1] * side > 0);
    }
}

TEST_CASE("critical points just past a pitchfork are not taken for a degenerate one") {
    const Coverage coverage =
        cover({.density = "0.039710527292068228393 - 0.46933425x^2 + 1.79520625x^4 - 2.365x^6 + x^8",
               .interval = {-1, 1},
               .vehicles = 2},
              {.method = Method::homotopy});
    REQUIRE(coverage.critical_points.size() == 3);
    CHECK(std::ranges::count(coverage.critical_points, CriticalKind::minimum, &CriticalPoint::kind) == 2);
    CHECK(distance(coverage.positions, {-0.391860712637, 0.391860713754}) < 1e-12);
}

TEST_CASE("close critical points are told apart in a job that is too large to count") {
    // Newton's method with 120 digits gives these middle positions.
    const auto near_pitchfork = [](const std::string& density) {
        Coverage coverage =
            cover({.density = density, .interval = {-1, 1}, .vehicles = 7}, {.method = Method::homotopy});
        CHECK(coverage.report.complete());
        CHECK(coverage.critical_points.at(0).kind == CriticalKind::minimum);
        return coverage;
    };
    const Coverage symmetric = near_pitchfork("0.049849819625442238 + x^2");
    CHECK(symmetric.critical_points.size() == 3);
    CHECK(std::abs(std::abs(symmetric.positions[3]) - 1.2050552167173385e-9) < 1e-20);
    const Coverage tilted = near_pitchfork("0.04984981962544223873 + 1e-24*x + x^2");
    CHECK(tilted.critical_points.size() == 1);
    CHECK(std::abs(tilted.positions[3] - 4.4834430754755966e-9) < 1e-20);
}

TEST_CASE("a degenerate critical point is found and named") {
    // For vehicles at -p and p, the Hessian is singular when p density(0) is the mass of one side; here both are 1/2.
    const Coverage coverage =
        cover({.density = "(109395(1-x^2)^8 - 38593 + 123678x^2) / 70802", .interval = {-1, 1}, .vehicles = 2},
              {.method = Method::homotopy});
    CHECK(coverage.report.complete());
    CHECK(std::any_of(coverage.critical_points.begin(), coverage.critical_points.end(), [](const CriticalPoint& point) {
        return distance(point.positions, {-0.5, 0.5}) < 1e-15 && point.kind == CriticalKind::degenerate;
    }));
}

TEST_CASE("without a count, critical points that no precision may tell apart are in doubt") {
    const ShellResult result = shell(
        "pathwarp cover --density '(109395(1-x^2)^8 - 38593 + 123678x^2) / 70802 - 1e-400x^2' --interval -1 1 "
        "--vehicles 2 --method homotopy --backend cpu --no-count");
    CHECK(result.status == 3);
    check_contains(result.err, "no clear numerical rank");
}

TEST_CASE("the result does not depend on the number of threads") {
    const CoverageProblem problem{.density = "x^2 - x^4", .interval = {-1, 1}, .vehicles = 6};
    const Coverage one = cover(problem, {.backend = Backend::cpu, .method = Method::homotopy, .threads = 1});
    const Coverage two = cover(problem, {.backend = Backend::cpu, .method = Method::homotopy, .threads = 2});
    CHECK(one.minimizers.size() == 1);
    CHECK(one.minimizers == two.minimizers);
    CHECK(one.report.paths.rescued == two.report.paths.rescued);
    CHECK(one.report.paths.diverged == two.report.paths.diverged);
}

TEST_CASE("the reduced equations are the gradient without its empty-cell factors") {
    const CoverageModel model =
        make_model({.density = "(x+1)^2 (1-x) (3+x)", .interval = {-1, 1}, .vehicles = 3, .cost = "s + s^2"});
    const std::vector<Formula> reduced = reduced_equations(model);
    const std::vector<Polynomial> gradient = gradient_equations(model);
    const std::vector<Formula> widths = formulas({"(x + y + 2)^3", "z - x", "(y + z - 2)^2"});
    for (std::size_t i = 0; i < 3; ++i) {
        CHECK(exact_quotient(gradient[i], reduced[i].expanded * widths[i].expanded).is_constant());
        CHECK(expand(reduced[i].form) == reduced[i].expanded);
    }
}

TEST_CASE("inadmissible problems are refused with the cause") {
    check_contains(refusal({.density = "x - 1/2", .interval = {0, 1}}), "negative at x = 0, where it is -0.5");
    check_contains(refusal({.density = "(x-1/3)^2 - 1e-30", .interval = {0, 1}}), "negative at x = 0.33333333333333");
    check_contains(refusal({.density = "x - x", .interval = {0, 1}}), "zero everywhere");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .cost = "s^9"}), "degree 9");
    check_contains(message_of<InputError>([] {
                       cover({"x^65", {0, 1}}, {.method = Method::homotopy});
                   }),
                   "a degree of at most 64");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .cost = "1"}), "constant");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .cost = "s - s^2"}), "falls at s = 1");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .cost = "s - 1"}), "negative");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .cost = "x"}), "the variables are d and s");
    check_contains(refusal({.density = "1", .interval = {1, 0}}), "must be less");
    check_contains(refusal({.density = "1", .interval = {0, HUGE_VAL}}), "infinite mass");
    check_contains(refusal({.density = "1", .interval = {0, NAN}}), "not a number");
    check_contains(refusal({.density = "1", .interval = {0, 1e200}}), "too large");
    check_contains(refusal({.density = "1", .interval = {0, 1}, .vehicles = 0}), "at least one vehicle");
    CHECK(cover({.density = "1", .interval = {0, 0.5}, .cost = "s - s^2"}).positions == std::vector{0.25});
}

TEST_CASE("Lloyd descent from a symmetric start stays at the saddle") {
    const Descent descent = lloyd(kTwoPeaks, {-0.5, 0, 0.5});
    CHECK(distance(descent.end.positions, {-0.659748711681, 0, 0.659748711681}) < 1e-11);
    CHECK(descent.end.kind == CriticalKind::saddle);
    CHECK(descent.converged);
    CHECK(lloyd(kTwoPeaks, {0.5, 0.01, -0.5}).end.kind == CriticalKind::minimum);
    check_contains(message_of<InputError>([] { lloyd(kTwoPeaks, {0, 0, 1}); }), "two vehicles start at 0");
    check_contains(message_of<InputError>([] { lloyd(kTwoPeaks, {0, 1, 2}); }), "outside the interval");
    check_contains(message_of<InputError>([] { lloyd(kTwoPeaks, {0, 1}); }), "2 positions for 3 vehicles");
}

TEST_CASE("no Lloyd descent beats the optimum, and each ends at a listed critical point") {
    check_property(40, [] {
        const CoverageModel model = make_model(random_problem(4));
        Options options = backend().seeded(pick(1, 1000));
        options.method = Method::homotopy;
        Options surveying = options;
        surveying.lloyd_starts = 20;
        const CoverageStudy study = study_coverage(model, {}, surveying, {});
        const Coverage& coverage = study.coverage;
        RC_ASSERT(coverage.report.complete());
        RC_ASSERT(study.coverage.lloyd.value().starts == 20);
        RC_ASSERT(!study.coverage.lloyd->outcomes.empty());
        for (const LloydOutcome& outcome : study.coverage.lloyd->outcomes) {
            RC_ASSERT(outcome.descent.end.cost >= coverage.cost * (1 - 1e-12));
            RC_ASSERT(std::any_of(coverage.critical_points.begin(), coverage.critical_points.end(),
                                  [&](const CriticalPoint& point) {
                                      return distance(point.positions, outcome.descent.end.positions) < 1e-7 &&
                                             point.kind == outcome.descent.end.kind;
                                  }));
        }
    });
}

TEST_CASE("a generic density of degree d has (d + 1)^m - d^m roots") {
    check_property(40, [] {
        const int degree = pick(1, 4);
        const int vehicles = pick(1, degree < 3 ? 6 : 4);
        std::string density = "5003";
        for (int k = 1; k <= degree; ++k) density += fmt::format("+ {}x^{}", pick(100, 999) * (2 * pick(0, 1) - 1), k);
        const CoverageModel model = make_model({.density = density, .interval = {-1, 1}, .vehicles = vehicles});
        const Summary summary = by_homotopy(model, backend().seeded(pick(1, 1000))).summary;
        RC_ASSERT(summary.doubts.empty());
        RC_ASSERT(static_cast<double>(summary.statistics.regular_ends) ==
                  std::pow(degree + 1, vehicles) - std::pow(degree, vehicles));
    });
}

}  // namespace
}  // namespace pathwarp::testing
