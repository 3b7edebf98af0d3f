// Instances that come out short.
#include "family/retries.hpp"

#include "api/system_access.hpp"
#include "bench/parametric_families.hpp"
#include "family/last_resort.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_SUITE("backend") {
    TEST_CASE("paths that meet on the straight line take a detour, and need no fresh solve") {
        const ParameterFamily family = make_family(System::parse("x^2 - a; y - x*a", {"a"}), {}, backend().options);
        // The line to minus the generic value passes through the double root at a = 0.
        const std::vector<ExactPoint> instances{{-family.generic().values.at(0)}};
        const Sweep sweep =
            solve_instances(family, nearest_point(instances[0]), WantedRoots::isolated, backend().options);
        const Instance& found = sweep.instances.at(0);
        CHECK((found.complete && !found.retried && sweep.report.paths.rescued == 0));
        REQUIRE(found.solutions.size() == 2);
        for (const Solution& root : found.solutions)
            CHECK(std::abs(root.point[0] * root.point[0] - nearest_complex(instances[0][0])) < 1e-14);
    }
}

TEST_CASE("in a larger family, special instances keep their regular and singular roots") {
    // The last two equations make 49 roots of each one of the first two.
    const System system = System::parse("a*x^3 + b*x + c; y*(y - x*c); z^7 = z + 2; w^7 = z + 3", {"a", "b", "c"});
    const ParametricSolver solver(system, {.backend = Backend::cpu, .start_system = StartSystem::monodromy});
    const Sweep sweep = solver.solve(std::vector<double>{0, 2, -1, /**/ 1, -3, 2, /**/ 1e-12, 1, -1});
    CHECK(sweep.report.complete());
    const std::vector<Instance>& found = sweep.instances;
    CHECK((found.at(0).solutions.size() == 2 * 49UL && found[0].missing == 4 * 49 && !found[0].retried));
    CHECK((found.at(1).solutions.size() == 4 * 49UL && found[1].missing == 0 && !found[1].regular_only));
    CHECK((std::ranges::count_if(found.at(2).solutions, &Solution::certified) == 6 * 49L && !found[2].retried));
}

TEST_CASE("a degenerate row does not hold up a table, and says if it is in doubt") {
    const bench::ParametricFamily family = bench::chicago14();
    Random random(3);
    const bench::PlantedInstance good = family.draw(random);
    // The first camera sees two points in one place.
    std::vector<double> values = good.parameters;
    std::copy_n(values.begin(), 2, values.begin() + 2);
    values.insert(values.end(), good.parameters.begin(), good.parameters.end());
    const Sweep sweep = ParametricSolver(family.system, backend().options, family.typical).solve(values);
    CHECK(sweep.instances.at(0).missing > 0);
    CHECK(!sweep.instances[0].complete);
    CHECK((sweep.instances.at(1).complete && good.is_found_in(sweep.instances[1])));
    REQUIRE(sweep.report.doubts.size() == 1);
    check_contains(sweep.report.doubts[0],
                   "in instance 1, roots may be missing, because the work for one instance reached its limit");
}

TEST_CASE("the budget decides how far a short instance is followed") {
    const ScratchFolder folder;
    // The second row's roots in x are 1e-20 apart.
    folder.write("table", "a\n0.5\n1e-40\n");
    const auto run = [&](const std::string& flags) {
        return shell(fmt::format(
            "echo '(x - 1)^2 = a*y; y^15 = x + 1; z^7 = y + 2' | pathwarp solve - --parameters {} --json {}",
            folder.path("table"), flags));
    };
    const std::string checkpoint = " --checkpoint " + folder.path("checkpoint");
    const ShellResult hasty = run("--budget 1e-9" + checkpoint);
    CHECK(hasty.status == 3);
    check_contains(hasty.err, "in instance 2, roots may be missing");
    check_contains(hasty.err, "--budget raises that");
    CHECK(hasty.json()["instances"][0]["complete"] == true);
    CHECK(hasty.json()["instances"][0]["solutions"].size() == 210);

    const ShellResult patient = run("--budget inf");
    CHECK(patient.status == 0);
    CHECK(patient.json()["instances"][1]["solutions"].size() == 210);

    check_contains(run("--budget 2" + checkpoint).err, "belongs to another problem, seed, start system or budget");
    for (const std::string factor : {"0", "-1", "nan"})
        check_contains(run("--budget " + factor).err, "the budget must be a positive factor");
}

}  // namespace
}  // namespace pathwarp::testing
