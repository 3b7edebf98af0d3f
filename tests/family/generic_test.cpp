// The generic instance: its regular roots beside other solutions, and monodromy.
#include "bench/parametric_families.hpp"
#include "pathwarp/solve.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

Options with_monodromy(std::uint64_t seed = 1) {
    Options options = backend().seeded(seed);
    options.start_system = StartSystem::monodromy;
    return options;
}

/// Whether each of `expected` is a certified root, and there is no other.
bool has_exactly(const Instance& instance, const std::vector<Point>& expected) {
    const auto is_found = [&](const Point& point) {
        return std::ranges::any_of(instance.solutions, [&](const Solution& root) {
            return root.certified && distance(root.point, point) < 1e-12;
        });
    };
    return instance.complete && instance.solutions.size() == expected.size() && std::ranges::all_of(expected, is_found);
}

/// The line x = y solves it for all values, beside the roots of x^2 = a, y = b.
constexpr const char* kLineAndRoots = "(x - y)*(x^2 - a); (x - y)*(y - b)";

TEST_SUITE("backend") {
    TEST_CASE("regular roots are tracked beside a curve") {
        const Sweep sweep = ParametricSolver(System::parse(kLineAndRoots, {"a", "b"}), backend().options)
                                .solve(std::vector{4.0, 1.0, 9.0, 3.0});
        CHECK(has_exactly(sweep.instances.at(0), {{2, 1}, {-2, 1}}));
        CHECK((!sweep.instances[0].retried && sweep.instances[0].has_non_isolated && sweep.instances[0].regular_only));
        CHECK(has_exactly(sweep.instances.at(1), {{-3, 3}}));
        CHECK(sweep.instances[1].missing == 1);
    }

    TEST_CASE("monodromy finds every orbit, and stops on the count") {
        // The orbits have 2, 2, 1 and 1 roots, and the last is the same for all values.
        const System system = System::parse("(x^2 - a)*(x - 5); (y - b)*(y - 7)", {"a", "b"});
        const Sweep sweep = ParametricSolver(system, with_monodromy()).solve(std::vector{4.0, 3.0});
        CHECK(has_exactly(sweep.instances.at(0), {{2, 3}, {-2, 3}, {2, 7}, {-2, 7}, {5, 3}, {5, 7}}));
        CHECK(sweep.report.start_system == StartSystem::monodromy);
        CHECK(sweep.report.completeness == Completeness::counted);
        CHECK(!sweep.instances[0].regular_only);
    }
}

TEST_CASE(
    "without a count, monodromy says that its result is numerical, and finds orbits that Newton's method misses") {
    const ScratchFolder folder;
    // No Newton start is near the last factor's root.
    const std::string command =
        fmt::format("pathwarp solve {} --parameters {} --json --start-system monodromy --no-count",
                    folder.write("system", "(x^3 - a*x - b)*(x^2 - b)*(x - 1)*(x - 3000); y^2 = x + a"),
                    folder.write("table", "a,b\n2,0.5\n"));
    for (int seed = 1; seed <= 5; ++seed) {
        const nlohmann::json result = shell(fmt::format("{} --seed {}", command, seed)).json();
        CHECK(result["start_system"] == "monodromy");
        CHECK(result["completeness"] == "numerical");
        CHECK(result["instances"][0]["solutions"].size() == 14);
    }
}

TEST_CASE("monodromy leaves singular roots aside and says so, where the automatic choice lists them") {
    const ScratchFolder folder;
    const std::string command =
        fmt::format("pathwarp solve {} --parameters {} --json", folder.write("system", "(x - a)^2*(x^2 - b)"),
                    folder.write("table", "a,b\n1,4\n"));
    const ShellResult regular = shell(command + " --start-system monodromy");
    CHECK(regular.status == 0);
    check_contains(regular.err, "singular roots and curves are left aside");
    CHECK(regular.json()["regular_only"] == true);
    CHECK(regular.json()["instances"][0]["regular_only"] == true);
    CHECK(regular.json()["instances"][0]["solutions"].size() == 2);
    const ShellResult all = shell(command);
    CHECK(all.err.empty());
    CHECK(all.json()["regular_only"] == false);
    CHECK(all.json()["instances"][0]["solutions"].size() == 3);
}

TEST_CASE("a family without a first root or an affordable start system is in doubt") {
    // Its 2^20 roots all have multiplicity 2.
    std::string text = "x0^2 = 0";
    for (int i = 1; i <= 20; ++i) text += fmt::format("; x{}^2 + x{} = a + {}", i, i - 1, i);
    const ScratchFolder folder;
    const ShellResult result =
        shell(fmt::format("pathwarp solve {} --parameters {} --start-system monodromy --no-count --start-solutions {}",
                          folder.write("system", text), folder.write("table", "a\n1\n"), folder.path("start")));
    CHECK(result.status == 3);
    check_contains(result.err, "found no regular root of the generic instance");
    CHECK(!std::filesystem::exists(folder.path("start")));
}

TEST_CASE("a generic instance may have no isolated root, or only one") {
    for (const auto& [text, roots] :
         {std::pair("x*y - a; x*y - 1", 0), {"(x - y)*a; (x - y)*(x*x - y*y + a)", 0}, {"x*y - a; y - 2", 1}}) {
        const Sweep sweep = ParametricSolver(System::parse(text, {"a"}), with_monodromy()).solve(std::vector{3.0});
        CHECK((sweep.report.complete() && std::ssize(sweep.instances.at(0).solutions) == roots));
    }
}

TEST_CASE("monodromy is refused where it cannot serve") {
    check_contains(message_of<InputError>([] { solve("x^2 - 1", with_monodromy()); }),
                   "needs a system with parameters");
    check_contains(
        message_of<InputError>([] { ParametricSolver(System::parse("x^2 - a; x^4 - a^2", {"a"}), with_monodromy()); }),
        "as many equations as unknowns");
}

TEST_CASE("standard families have all their regular roots, with the planted one") {
    for (const auto& [family, count] :
         {std::pair(bench::chicago14(), 30), {bench::chicago30(), 5}, {bench::steiner(), 1}}) {
        Random random(7);
        std::vector<bench::PlantedInstance> instances(count);
        std::vector<double> values;
        for (bench::PlantedInstance& instance : instances) {
            instance = family.draw(random);
            values.insert(values.end(), instance.parameters.begin(), instance.parameters.end());
        }
        const Sweep sweep = ParametricSolver(family.system, backend().options, family.typical).solve(values);
        CHECK(sweep.report.complete());
        CHECK(sweep.report.start_system == StartSystem::monodromy);
        for (int k = 0; k < count; ++k) {
            CHECK(std::ranges::count_if(sweep.instances[k].solutions, &Solution::certified) == family.roots);
            CHECK(instances[k].is_found_in(sweep.instances[k]));
            CHECK(sweep.instances[k].regular_only);
        }
    }
}

TEST_CASE("the small orbits of Chicago are found for every seed") {
    const bench::ParametricFamily family = bench::chicago14();
    for (std::uint64_t seed = 2; seed <= 9; ++seed)
        CHECK(ParametricSolver(family.system, backend().seeded(seed), family.typical).generic_root_count() ==
              family.roots);
}

TEST_CASE("a family with many diverging paths and no other solutions is solved in full") {
    // The moments of two Gaussians give 9 mixtures, each in 2 orders.
    const System system = System::parse(
        "w + z = m0; w*u + z*v = m1; w*(u^2 + s) + z*(v^2 + t) = m2; w*(u^3 + 3*u*s) + z*(v^3 + 3*v*t) = m3;"
        "w*(u^4 + 6*u^2*s + 3*s^2) + z*(v^4 + 6*v^2*t + 3*t^2) = m4;"
        "w*(u^5 + 10*u^3*s + 15*u*s^2) + z*(v^5 + 10*v^3*t + 15*v*t^2) = m5",
        {"m0", "m1", "m2", "m3", "m4", "m5"});
    for (const Options& options : {backend().options, with_monodromy()}) {
        const Sweep sweep = ParametricSolver(system, options).solve(std::vector{1.0, 0.2, 1.5, 0.3, 5.0, 1.0});
        CHECK(sweep.instances.at(0).solutions.size() == 18);
        CHECK((sweep.instances[0].complete && !sweep.instances[0].regular_only));
    }
}

}  // namespace
}  // namespace pathwarp::testing
