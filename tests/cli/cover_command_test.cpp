#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

const std::string kProblem = " --density 'x^2 - x^4' --interval -1 1 ";

TEST_CASE("cover prints a summary, or one JSON object") {
    check_contains(shell("pathwarp cover" + kProblem + "--vehicles 3").out,
                   "optimum  -0.62627846137 0.431068389985 0.761868879388");
    const ShellResult outcome =
        shell("pathwarp cover" + kProblem + "--vehicles 3 --lloyd --json --seed 7 --backend cpu");
    CHECK(outcome.status == 0);
    CHECK(outcome.err.empty());
    const nlohmann::json json = outcome.json();
    CHECK(json["schema"] == 1);
    CHECK(json["backend"] == "cpu");
    CHECK(json["seed"] == 7);
    CHECK(json["method"] == "homotopy");
    CHECK(json["paths"]["failed"] == 0);
    CHECK(json["positions"].size() == 3);
    CHECK(json["minimizers"][0] == json["positions"]);
    CHECK(json["critical_points"][2]["kind"] == "saddle");
    CHECK(json["lloyd"]["starts"] == 100);
    CHECK(json["lloyd"]["symmetric"]["excess"].get<double>() == doctest::Approx(3.975161931 / 3.307821463 - 1));
}

TEST_CASE("lloyd takes starts in any spelling") {
    const nlohmann::json json = shell("pathwarp lloyd" + kProblem + "--start -.5 0 1/2 --json").json();
    CHECK(json["kind"] == "saddle");
    CHECK(json["positions"][2].get<double>() == doctest::Approx(0.659748711681));
    CHECK(shell("pathwarp lloyd --density '-x^2+1' --interval -1/3 1 --start 0 -1/4 --json").status == 0);
}

TEST_CASE("a vehicle whose cell has no mass makes the end of a descent degenerate") {
    const std::string command = "pathwarp lloyd --density 'normal(0, 1)' --interval -inf inf --json --start ";
    CHECK(shell(command + "-100 0 1").json()["kind"] == "degenerate");
    CHECK(shell(command + "-2 0 1").json()["kind"] == "minimum");
}

TEST_CASE("bad input has status 2, a message and no output") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"cover --density x^^2 --interval 0 1 --vehicles 2", "column 3"},
        {"cover --density 1+x^2 --interval -inf inf --vehicles 2", "infinite mass"},
        {"cover" + kProblem + "--vehicles 60 --method homotopy", "paths, more than the limit"},
        {"cover" + kProblem + "--vehicles 2.5", "whole number"},
        {"cover" + kProblem + "--vehicles 99999999999", "too large"},
        {"cover" + kProblem + "--vehicles 2 --seed -1", "whole number"},
        {"cover" + kProblem + "--vehicles 2 --backend gpu", "--backend"},
        {"cover" + kProblem, "--vehicles"},
        {"uncover", "uncover"},
        {"", "Usage"}};
    for (const auto& next : cases) {
        const ShellResult outcome = shell("pathwarp " + next.first);
        CHECK_MESSAGE(outcome.status == 2, next.first);
        CHECK(outcome.out.empty());
        check_contains(outcome.err, next.second);
    }
}

TEST_CASE("help, the version and the devices are shown") {
    check_contains(shell("pathwarp cover --help").out, "Examples:");
    CHECK(shell("pathwarp --version").out == "pathwarp " PATHWARP_VERSION "\n");
    CHECK(shell("pathwarp devices --json").json()["cpu"]["threads"] >= 1);
}

TEST_CASE("only the automatic back end does without a device") {
    const std::string command = "CUDA_VISIBLE_DEVICES= pathwarp cover" + kProblem + "--vehicles 3 --json --backend ";
    const ShellResult refused = shell(command + "cuda");
    CHECK(refused.status == 1);
    check_contains(refused.err, "CUDA back end is not available");
    CHECK(shell(command + "auto").json()["backend"] == "cpu");
}

TEST_CASE("a result that cannot be written is an error") {
    const ShellResult outcome = shell("pathwarp cover" + kProblem + "--vehicles 3 >/dev/full");
    CHECK(outcome.status == 1);
    check_contains(outcome.err, "cannot write");
}

TEST_CASE("a long run shows a progress bar on a terminal only, and can be interrupted") {
    const std::string command = "pathwarp cover" + kProblem + "--vehicles 12 --method homotopy --backend cpu";
    const ScratchFolder folder;
    const std::string type_ctrl_c_at_the_bar =
        "{ for _ in {1..600}; do grep -qs paths screen && break; sleep 0.1; done; printf '\\3'; }";
    const ShellResult terminal = shell("cd " + folder.path() + "; " + type_ctrl_c_at_the_bar +
                                       " | script -qefc \"exec " + command + "\" screen");
    CHECK(terminal.status == 130);
    check_contains(terminal.out, "of 156250000 paths");
    const ShellResult piped = shell("timeout --foreground --preserve-status -s INT 2 " + command + " --json");
    CHECK(piped.json()["complete"] == false);
    CHECK(piped.err == "pathwarp: the result may be incomplete: the job was interrupted\n");
}

}  // namespace
}  // namespace pathwarp::testing
