#include "api/operations.hpp"
#include "bench/families.hpp"
#include "io/system_reader.hpp"
#include "solve/counted_search.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Solutions solved(const std::string& text, const Options& options = backend().options, bool counts_roots = true) {
    Platform platform = backend().platform;
    platform.counts_roots = counts_roots;
    return solve(read_system(text, "system"), options, platform);
}

int multiplicities_in(const Solutions& found) {
    int sum = 0;
    for (const Solution& solution : found.solutions) sum += solution.multiplicity;
    return sum;
}

struct KnownSystem {
    std::string text;
    int distinct_roots;
    int roots;
    int dimension;
};

const std::string kDetuning = "(2.74e-2 + 5.74*(a^2+b^2) + 1.31*(c^2+d^2))";
const std::string kOtherDetuning = "(0.19 - 0.542*(c^2+d^2) + 1.04*(a^2+b^2))";
const std::string kOscillators = fmt::format(
    "{0}*a - {2}*b + 0.119*(3*c*d^2-c^3); {0}*b + {2}*a + 0.119*(d^3-3*c^2*d);"
    "{1}*c + {3}*d + 0.357*(a*d^2-a*c^2-2*b*c*d) - 2.44e-4; {1}*d - {3}*c + 0.357*(b*d^2-b*c^2+2*a*c*d)",
    kDetuning, kOtherDetuning, "(4.95e-4 + 1.07e-4*(a^2+b^2))", "(4.33e-3 + 6.87e-4*(c^2+d^2))");
const std::string kReactions = fmt::format(
    "{0}*{1} - 3.7e-18*0.0172^2*a^4; {0}*c - 8.3e-9*0.0172*b*a^2;"
    "{0}*(0.0086*a*(3.2-c-b)-c*d) - 8.7e-13*0.0172*0.0086*a^3*c; {1}*(0.0086*a*(8-d)-c*d) - 3.2e-7*0.0172*0.0086*a^3*d",
    "(0.0086*a*(45.1-a-2*b-c+d)+c*d)", "(0.0086*a*(-48.5+a-2*b-c+d)-c*d)");

TEST_SUITE("backend") {
    TEST_CASE("no root is lost near a curve or near infinity, and no curve is made up") {
        const std::vector<KnownSystem> systems{
            {"(y-x^2)*x - 1e-12; (y-x^2)*y - 2e-12", 3, 3, 0},
            {"(y-x^2)*(x-y) - 1e-10; (y-x^2)*(2*x-y) - 2e-10*x", 4, 4, 0},
            {"(y-x^2)*(x-y) - 1e-10*x^4; (y-x^2)*(2*x-y) - 1e-10*x^3*y", 5, 10, 0},
            {"(x-1)^3 - (a-1)(x-1)^2 + w - 1; w - 1; a-1 = (b-1)^2; b-1 = (c-1)^2; c-1 = (d-1)^2; 10d = 11", 2, 3, 0},
            {kOscillators, 9, 9, 0},
            {kReactions, 8, 8, 2}};
        for (const KnownSystem& system : systems) {
            CAPTURE(system.text);
            const Solutions found = solved(system.text);
            CHECK(found.report.complete());
            CHECK(found.report.completeness == Completeness::counted);
            CHECK(found.solutions.size() == system.distinct_roots);
            CHECK(multiplicities_in(found) == system.roots);
            CHECK(found.dimension == system.dimension);
            CHECK((found.report.paths.non_isolated > 0) == (system.dimension > 0));
            for (const Solution& solution : found.solutions) CHECK(solution.certified == (solution.multiplicity == 1));
        }
    }

    TEST_CASE("without a count, a loop in the lanes confirms a pole, and a root beyond the horizon is still found") {
        const Solutions parallel =
            solved("x^2 + y^2 - 1.234567*x; x^2 + y^2 - 7.654321*y + 1", backend().options, false);
        CHECK((parallel.report.complete() && parallel.report.completeness == Completeness::numerical));
        CHECK((parallel.solutions.size() == 2 && parallel.report.paths.diverged == 2 && !parallel.dimension));
        // One root has y = 6e49.
        const Solutions huge = solved(
            "-23.5*z^2 - 1.38e-7*x^2 + 0.0401*x^2*z + 33.7*x^2*y + 0.511*x - 0.932;"
            "-0.0133*z^2 + 47.7*y + 2.79e-5*y*z^2 - 1380*y^3 - 2.78e-6*x*z^2 + 1.06; 7.85e5*x*z + 1.56e-8*x*y + "
            "1.7145*z - 0.16",
            backend().options, false);
        CHECK((huge.report.completeness == Completeness::proved && huge.solutions.size() == 13));
    }
}

TEST_CASE("roots that reach a bound are proved complete without a count") {
    for (const bench::Family& family : {bench::katsura(5), bench::cyclic(5)}) {
        const Solutions found = solved(family.text(), {.start_system = StartSystem::polyhedral}, false);
        CHECK((found.report.completeness == Completeness::proved && found.dimension == 0));
        CHECK(found.solutions.size() == family.roots);
    }
    const Solutions none = solved("x - 1; y - y + 2");
    CHECK((none.report.completeness == Completeness::proved && none.dimension == -1));
    CHECK(solved("x*y - 1; x*y - 2").dimension == -1);
    // A root that two subsystems share is not regular, so the bound proves nothing.
    CHECK(solved("x*(x - y); y*(x + y - 1)").report.completeness == Completeness::counted);
}

TEST_CASE("once the roots reach the count, no other path is followed") {
    const Solutions found = solved("(x^2 + y^2 - 1 + z)*(x - 2) + z - 1; (x^2 + y^2)*(y - 3) + (z - 1)*x; z - 1",
                                   {.start_system = StartSystem::total_degree});
    CHECK((found.report.completeness == Completeness::counted && found.dimension == 1));
    CHECK(found.solutions.size() == 1);
    CHECK((found.report.paths.rescued == 0 && found.report.paths.non_isolated > 0));
}

TEST_CASE("a large count is left out unless the job is to verify its result") {
    const std::string text = bench::noon(6).text();
    const Solutions quick = solved(text, {});
    CHECK((quick.report.complete() && quick.report.completeness == Completeness::numerical && !quick.dimension));
    const Solutions verified = solved(text, {.verify = true});
    CHECK((verified.report.completeness == Completeness::counted && verified.dimension == 0));
    CHECK((quick.solutions.size() == 717 && verified.solutions.size() == 717));
}

/// Loses the ends of the first two paths.
Outcome<std::vector<Endpoint>> find_too_few_ends(const FactoredSystem& system, const VariableGroups& groups,
                                                 const PathOptions& path_options, const JobContext& context) {
    Outcome<std::vector<Endpoint>> ends = find_ends(system, groups, path_options, context);
    ends.value.erase(ends.value.begin(), ends.value.begin() + 2);
    return ends;
}

TEST_CASE("roots that the paths have lost are lifted, and a run that stays short says by how many") {
    const RootSearch search{.equations = formulas({"x^2 + y^2 - 5", "x*y^2 - 3"})};
    const FactoredSystem system = FactoredSystem::factor(search.equations);
    const JobContext context({});
    const Attempt attempt(search, system, {}, context, find_too_few_ends);
    for (const double most_lifting : {0.0, 1e9}) {
        CountedSearch counted(search, Random(1), most_lifting, context);
        REQUIRE(counted.count(1e9));
        const auto [roots, summary] = counted.conclude(attempt);
        const Report report = make_report(summary, context);
        CHECK(roots.size() == (most_lifting > 0 ? 6 : 4));
        CHECK(std::ranges::all_of(roots, &Root::is_certified));
        CHECK(report.completeness == (most_lifting > 0 ? Completeness::counted : Completeness::numerical));
        CHECK(report.complete() == (most_lifting > 0));
        if (!report.complete()) check_contains(report.doubts.front(), "2 roots are missing");
    }
}

TEST_CASE("a prime that is unlucky is outvoted") {
    Random random(1);
    const std::uint32_t prime = PrimeField::draw(random).prime();
    // Modulo that prime, the first pair of lines is parallel, and the second is one line.
    for (const char* constant : {"2", "1"}) {
        const RootSearch search{.equations =
                                    formulas({"x + y - 1", fmt::format("x + (1 + {})*y - {}", prime, constant)})};
        const FactoredSystem system = FactoredSystem::factor(search.equations);
        const JobContext context({});
        CountedSearch counted(search, Random(1), 0, context);
        REQUIRE(counted.count(1e9));
        REQUIRE(counted.dimension() != 0);
        Attempt attempt(search, system, {}, context);
        const CountedSearch::Roots found = counted.complete(attempt).value_or(CountedSearch::Roots());
        CHECK((found.value.size() == 1 && found.summary.dimension == 0 && found.summary.paths.non_isolated == 0));
    }
}

TEST_CASE("a power of a small coordinate is not taken for zero") {
    // Each has a root with y near 0.01, and the last one with y - 1 near 0.001.
    const std::vector<std::pair<std::string, int>> systems{{"(x-1)*(x-1-y^30); y^70-100*y+1", 140},
                                                           {"x-1; x-1-y^25; y^130-100*y+1", 0},
                                                           {"(x-1)*(z-2); (x-1-y^30)*(z-3); y^2-100*y+1", 4},
                                                           {"(x-1)*(z-2); (x-1-y^51)*(z-3); y^200-100*y+1", 400},
                                                           {"(x-1)*(x-1-(y-1)^30); 1000*y^2-1002", 4}};
    for (const auto& system : systems) {
        for (const bool counts_roots : {true, false}) {
            CAPTURE(system.first);
            const Solutions found = solved(system.first, {}, counts_roots);
            CHECK(found.report.complete());
            CHECK(found.report.paths.non_isolated == 0);
            CHECK(found.solutions.size() == system.second);
            CHECK(multiplicities_in(found) == system.second);
        }
    }
}

TEST_CASE("without a count, a gap that builds up over several equations is not taken for none") {
    for (const char* powers : {"u = w^3; v = u^4", "u = w^5; v = u^4"}) {
        const Solutions found = solved(fmt::format("(x-2)*(x-2-v) + y^2-x-3; y^2-x-3; 8*w = 1; {}", powers),
                                       backend().options, /*counts_roots=*/false);
        CHECK(std::ranges::count_if(found.solutions, &Solution::certified) == 4);
    }
}

TEST_CASE("a gap that no proof can see is left to the count, or is a doubt") {
    // At one root of the last equation, y^200 is 1e-400.
    const Solutions absent = solved("x-1; x-1-y^200; y^130-100*y+1");
    CHECK((absent.report.complete() && absent.solutions.empty() && absent.dimension == -1));
    const std::string lines = "x+y-1; x+(1+1e-400)*y-1-2e-400";
    CHECK(solved(lines).solutions.at(0).point == std::vector<std::complex<double>>{-1, 2});
    CHECK(!solved(lines, {}, false).report.complete());
}

TEST_CASE("the roots of a dense polynomial of high degree are proved without the host") {
    // The factor x - 1 leaves every power of x in the other.
    const Solutions found = solved("x^500 - 3*x + 2");
    CHECK(std::ranges::count_if(found.solutions, &Solution::certified) == 500);
    CHECK(found.report.completeness == Completeness::proved);
    CHECK(found.report.paths.rescued == 0);
}

TEST_CASE("a factor of high degree vanishes only at its own roots") {
    for (const auto& [text, roots] : {std::pair{"x^256 - 1", 256},
                                      {"x^254 - y^2; x*y - 1", 256},
                                      {"(x^130 - y)*(x^130 + y); x*y - 1", 262},
                                      {"x^120 + x - 2", 120}}) {
        for (const bool counts_roots : {true, false}) {
            const std::string system = text;
            CAPTURE(system);
            const Solutions found = solved(system, {}, counts_roots);
            CHECK(found.report.complete());
            CHECK(found.report.paths.non_isolated == 0);
            CHECK(std::ranges::count_if(found.solutions, &Solution::certified) == roots);
        }
    }
}

TEST_CASE("a multiple root that was counted keeps its small parts") {
    const Solutions beside_a_surface =
        solved(fmt::format("{0}*(x+3e-5)*(x-2e-11); {0}*{1}; {0}*((z-2*y+9e-4)^2*(z-2*y-9e12)^3 + (3*x-3*y+2*z-2)*{1})",
                           "(x+3/100000+2*(y-8e-12)^2)", "(y-8e-12)^2*(y+0.008)"));
    CHECK(beside_a_surface.report.completeness == Completeness::counted);
    const auto has_small_x = [](const Solution& root) { return std::abs(root.point[0] / 2e-11 - 1.0) < 1e-12; };
    CHECK(std::ranges::count_if(beside_a_surface.solutions, has_small_x) == 4);

    const Solutions nearly_real = solved("(x-1-1e-60*i)^2 + y - 1; (y-1)*(y-x-3)");
    CHECK(multiplicities_in(nearly_real) == 4);
    CHECK(std::ranges::count_if(nearly_real.solutions, &Solution::real) == 0);
}

TEST_CASE("a curve is announced even if the start system has no path") {
    for (const StartSystem start : {StartSystem::polyhedral, StartSystem::multihomogeneous}) {
        const Solutions found = solved("x - 1; 2*x - 2; y + z - 1", {.start_system = start});
        CHECK(found.solutions.empty());
        CHECK(found.dimension == 1);
        CHECK(found.report.paths.non_isolated > 0);
    }
}

TEST_CASE("the command says what its result rests on") {
    const auto fields = [](const std::string& system, const std::string& flags = "") {
        const nlohmann::json result =
            shell(fmt::format("echo '{}' | pathwarp solve - --json {}", system, flags)).json();
        return fmt::format("{} {}", result["completeness"].get<std::string>(), result.value("dimension", 99));
    };
    CHECK(fields("x^2 + y^2 = 5; x*y = 2") == "proved 0");
    CHECK(fields("x*y = 1; x*y + x = 3", "--verify") == "counted 0");
    CHECK(fields("x*y = 1; x*y + x = 3", "--no-count") == "numerical 99");
    CHECK(fields("x*y = z") == "counted 2");
    const std::string text = shell("echo 'x*y = 1; x*y = 2' | pathwarp solve -").out;
    check_contains(text, "The solution set is empty.");
    check_contains(text, "Completeness: counted");
    CHECK(shell("echo x | pathwarp solve - --verify --no-count").status == 2);
}

TEST_CASE("a job whose open paths were followed further resumes from its checkpoint, and runs on ranks") {
    const ScratchFolder folder;
    const std::string job = "pathwarp solve --json " + folder.write("system", kOscillators);
    const std::string saving = job + " --checkpoint " + folder.path("saved");
    const nlohmann::json whole = shell(saving).json();
    const std::string saved = folder.read("saved");
    const nlohmann::json resumed = shell(saving).json();
    CHECK((whole["solutions"].size() == 9 && resumed["solutions"] == whole["solutions"]));
    CHECK((resumed["resumed_paths"] > whole["paths"]["tracked"] && folder.read("saved") == saved));
#ifdef PATHWARP_MPI_RUNNER
    CHECK(shell(with_ranks(2) + job).json()["solutions"] == whole["solutions"]);
#endif
}

}  // namespace
}  // namespace pathwarp::testing
