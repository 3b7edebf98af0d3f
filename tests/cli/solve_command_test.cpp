#include <regex>

#include "bench/families.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("solve reads standard input and prints each root once") {
    const std::string command = "echo 'x^2 + y^2 = 5; (x - 1)^2 (x - 3)' | pathwarp solve -";
    check_contains(shell(command).out,
                   "4 isolated solutions: 2 real, 2 singular, 2 certified\n  x = 1  y = -2  (multiplicity 2)");
    const nlohmann::json json = shell(command + " --json").json();
    CHECK(json["variables"] == nlohmann::json{"x", "y"});
    CHECK(json["solutions"][3]["point"] == nlohmann::json{{3, 0}, {0, 2}});
    CHECK(json["solutions"][3]["certified"] == true);
    CHECK(json["solutions"][3].at("condition").get<double>() < 100);
    CHECK(json["solutions"][0]["multiplicity"] == 2);
}

#ifdef __x86_64__
TEST_CASE("the command loads FLINT only for a system that needs it, and says so if it cannot") {
    const ScratchFolder folder;
    const auto solve = [](const std::string& system, const std::string& variable) {
        return shell(fmt::format("echo '{}' | {} pathwarp solve -", system, variable));
    };
    const std::string factored = "(x + y)*(x - 2*y); y^2 = 3";
    const std::string log = solve(factored, "LD_DEBUG=files").err;
    std::smatch name;
    if (!std::regex_search(log, name, std::regex(R"(file=(libflint\.so\S*) \S+ +dynamically loaded)"))) {
        // This FLINT's inline functions read its data, so the linker has kept it.
        CHECK(std::regex_search(log, std::regex(R"(file=libflint\.so\S* \S+ +needed by)")));
        return;
    }
    folder.write(name[1], "no library");
    const std::string without_flint = "LD_LIBRARY_PATH=" + folder.path();
    check_contains(solve("x^2 + y^2 = 5; x*y = 2", without_flint).out, "4 isolated solutions");
    check_contains(solve("x*y^2 = 1; x*y + y^3 = 3", without_flint).out, "4 isolated solutions");
    const ShellResult failure = solve(factored, without_flint);
    CHECK(failure.status == 1);
    check_contains(failure.err, "cannot load FLINT");
}
#endif

TEST_CASE("the output does not depend on the number of threads") {
    const ScratchFolder folder;
    const std::string command =
        "pathwarp solve --json " + folder.write("system", bench::cyclic(6).text()) + " --threads ";
    const ShellResult one = shell(command + "1");
    CHECK(one.json()["counts"]["complex"] == 156);
    CHECK(one.out == shell(command + "2").out);
}

TEST_CASE("a curve is announced with status 0, and a doubt with status 3") {
    const ShellResult curve = shell("echo 'x*y; x*(y - 1)' | pathwarp solve - --json");
    CHECK(curve.status == 0);
    check_contains(curve.err, "curve or surface");
    const ShellResult quiet = shell("echo 'x*y; x*(y - 1)' | pathwarp solve - --json --quiet");
    CHECK((quiet.err.empty() && quiet.out == curve.out));
    CHECK(shell("echo '1e-200*x = 1e200' | pathwarp solve - --json").status == 3);
}

TEST_CASE("a file that cannot be read or written is named") {
    check_contains(shell("pathwarp solve missing.txt").err, "cannot read missing.txt: No such file");
    CHECK(shell("pathwarp solve .").status == 2);
    const ShellResult plot = shell("pathwarp cover --density 1 --interval 0 1 --vehicles 1 --plot missing/plot.svg");
    CHECK(plot.status == 2);
    check_contains(plot.err, "cannot write missing/plot.svg");
}

TEST_CASE("phc reads the solutions that are written in its format") {
    const ScratchFolder folder;
    folder.write("ours", shell("echo 'e^2 + β^2 = 5; e*β = 2 + i/3' | pathwarp solve - --format phcpack").out);
    REQUIRE(shell("cd " + folder.path() + " && phc -v -b ours report").status == 0);
    check_contains(folder.read("report"), "Number of regular solutions     : 4");
    CHECK(shell("pathwarp solve --json " + folder.path("ours")).json()["solutions"].size() == 4);
}

TEST_CASE("Bertini's format has the count, and then a block for each solution") {
    CHECK(shell("echo '2x = i' | pathwarp solve - --format bertini").out ==
          "1\n\n0.0000000000000000e+00 5.0000000000000000e-01\n\n");
}

TEST_CASE("root counts are printed without solving") {
    const nlohmann::json counts =
        shell("echo 'x*y = 1; x*y = x + 2' | pathwarp solve - --root-counts --json").json()["root_counts"];
    CHECK(counts["bezout"] == 4);
    CHECK(counts["multihomogeneous"] == 2);
    CHECK(counts["mixed_volume"] == 1);
}

TEST_CASE("cover --all lists the candidates with their cases, and --plot draws") {
    const ScratchFolder folder;
    const nlohmann::json json =
        shell("pathwarp cover --density 'x(1-x)' --interval 0 1 --vehicles 3 --all --lloyd --json --plot " +
              folder.path("a.svg"))
            .json();
    CHECK(json["counts"] == nlohmann::json{{"complex", 44}, {"real", 32}});
    CHECK(json["solutions"][43]["case"] == "both-pinned");
    CHECK(json["solutions"][43]["point"][2] == nlohmann::json{1, 0});
    check_contains(folder.read("a.svg"), "Lloyd descent from 100 of 100 random starts: optimal");
}

TEST_CASE("a table of parameters gives one instance for each row, and a short one is reported") {
    const ScratchFolder folder;
    const std::string command =
        "pathwarp solve --json " + folder.write("system", "a*x^2 + x = c\ny = c*x\n") + " --parameters ";
    const ShellResult outcome = shell(command + folder.write("table", "Run 3\nlabel;c;a\nfirst;0,1;0\nsecond;2;1\n"));
    CHECK(outcome.status == 0);
    check_contains(outcome.err, "the column label is ignored");
    check_contains(outcome.err, "1 of 2 instances have fewer than the generic 2 roots");
    const nlohmann::json instances = outcome.json()["instances"];
    CHECK(instances[0]["missing"] == 1);
    CHECK(instances[0]["solutions"][0]["point"] == nlohmann::json{{0.1, 0}, {0.01, 0}});
    CHECK(instances[1]["solutions"].size() == 2);
    check_contains(shell(command + folder.write("table", "a\n1\n")).err, "is a column missing?");
    check_contains(shell(command + folder.write("table", "1,2\n")).err, "needs a header");
    check_contains(shell(command + folder.write("table", "a,c,a\n1,2,3\n")).err, "two columns named a");
}

}  // namespace
}  // namespace pathwarp::testing
