#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("a quantiser comes with its cells, as JSON, as a table and as a plot") {
    const ScratchFolder folder;
    const ShellResult outcome = shell("cd " + folder.path() +
                                      " && pathwarp cover --density 'laplace(0, 1)' --interval -inf inf --vehicles 2 "
                                      "--lloyd-starts 10 --lloyd --json --csv a.csv --plot a.svg");
    const nlohmann::json json = outcome.json();
    CHECK(json["method"] == "chain");
    CHECK(json["lower_bound"].get<double>() == doctest::Approx(0.5).epsilon(1e-6));
    CHECK(json.at("boundaries").at(0).is_null());
    CHECK(json["lloyd"]["starts"] == 10);
    CHECK(folder.read("a.csv").starts_with(
        fmt::format("position,lower,upper,mass\n{},-inf,", json["positions"][0].get<double>())));
    check_contains(folder.read("a.svg"), "Global optimum: cost 0.5");
}

TEST_CASE("a gap that is not reached has status 3, and the result") {
    const ShellResult outcome =
        shell("pathwarp cover --density 1+x --interval 0 1 --vehicles 2 --method chain --gap 1e-18");
    CHECK(outcome.status == 3);
    check_contains(outcome.out, "no placement costs less than");
}

TEST_CASE("a density file may come from a spreadsheet") {
    const ScratchFolder folder;
    const auto run = [&](const std::string& table, const std::string& flags = "") {
        return shell("pathwarp cover --vehicles 1 --json --density-file " + folder.write("table", table) + flags);
    };
    for (const char* ramp :
         {"0,0\n1.5,3\n", "Demand\r\nkm;people\r\n\r\n1,5;3\r\n0;0\r\n", ",weight,x\n0,0,0\n1,3,1.5\n"}) {
        CHECK(run(ramp).json()["positions"][0].get<double>() == doctest::Approx(1).epsilon(1e-14));
    }
    CHECK(run("0,0\n1.5,3\n", " --histogram").json()["positions"][0] == 1.5);
    CHECK(run("from,to,count\n0,4,1\n", " --histogram").json()["positions"][0] == 2);
    check_contains(run("0,5,1,5\n1,5,2,5\n").err, "4 columns");
    check_contains(run("x,w\n0,1\n1,-2\n").err, "line 3: the weight is negative");
    check_contains(run("0,0\n1.5,3\n", " --csv " + folder.path("table")).err, "would be overwritten");
    CHECK(folder.read("table") == "0,0\n1.5,3\n");
}

}  // namespace
}  // namespace pathwarp::testing
