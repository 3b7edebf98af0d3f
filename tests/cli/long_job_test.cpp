#include <chrono>

#include "bench/families.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

/// A job of 59,049 paths in 15 chunks.
struct Job {
    ScratchFolder folder;
    std::string command =
        "pathwarp solve --json --backend cpu " + folder.write("system", bench::cover_quadratic(10).text());
    std::string resumable = command + " --checkpoint " + folder.path("saved");
};

/// The roots, without the time that it takes to parse them.
std::string solutions_of(const ShellResult& outcome) {
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    return outcome.out.substr(outcome.out.find("\"solutions\":[{"));
}

nlohmann::json report_of(const ShellResult& outcome) {
    return nlohmann::json::parse(outcome.out.substr(0, outcome.out.find(",\"solutions\"")) + "}");
}

TEST_CASE("a job that is killed 20 times at random moments gives the same roots") {
    const Job job;
    const auto start = std::chrono::steady_clock::now();
    const std::string expected = solutions_of(shell(job.command + " --threads 1"));
    const std::chrono::duration<double> whole = std::chrono::steady_clock::now() - start;
    Random random(3);
    for (int kill = 0; kill < 20; ++kill) {
        const double moment = whole.count() * (0.002 + 0.1 * random.uniform() + 0.005 * kill);
        shell(fmt::format("{} --threads {} & sleep {:.3f}; kill -9 $!; wait", job.resumable, 1 + kill % 2, moment));
    }
    const ShellResult resumed = shell(job.resumable);
    CHECK((solutions_of(resumed) == expected));
    CHECK(report_of(resumed)["paths"]["tracked"] == 59'049);
    CHECK(report_of(resumed)["resumed_paths"] > 0);
}

TEST_CASE("a torn or damaged tail is recomputed, in any stage") {
    const ScratchFolder folder;
    const std::string command = "pathwarp solve --json --checkpoint " + folder.path("saved") + " " +
                                folder.write("system", bench::cyclic(6).text());
    const std::string expected = solutions_of(shell(command + " --start-system regeneration"));
    const std::string whole = folder.read("saved");
    REQUIRE(whole.size() > 1000);
    std::string flipped = whole;
    flipped[whole.size() / 2] ^= 4;
    for (const std::string& damaged : {whole.substr(0, whole.size() - 1), whole.substr(0, whole.size() / 3),
                                       whole.substr(0, 25), flipped, whole + "tail"}) {
        folder.write("saved", damaged);
        CHECK((solutions_of(shell(command + " --start-system regeneration")) == expected));
        CHECK((folder.read("saved") == whole));
    }
}

TEST_CASE("a file that is not this job's checkpoint is refused and left untouched") {
    const ScratchFolder folder;
    const std::string command = "pathwarp cover --interval 0 1 --vehicles 3 --checkpoint " + folder.path("saved");
    REQUIRE(shell(command + " --density 1+x").status == 0);
    const std::string saved = folder.read("saved");
    std::string newer = saved;
    newer[20] = 3;
    const std::vector<std::array<std::string, 3>> cases{{saved, " --density 2+x", "another problem"},
                                                        {saved, " --density 1+x --seed 2", "another problem"},
                                                        {saved, " --density 1+x --all", "another problem"},
                                                        {newer, " --density 1+x", "version 3"},
                                                        {"my thesis", " --density 1+x", "no checkpoint"}};
    for (const auto& next : cases) {
        folder.write("saved", next[0]);
        const ShellResult outcome = shell(command + next[1]);
        CHECK(outcome.status == 2);
        check_contains(outcome.err, next[2]);
        CHECK(folder.read("saved") == next[0]);
    }
    check_contains(shell("flock " + folder.path("saved") + " " + command + " --density 1+x").err, "in use");
}

TEST_CASE("a full disk is an error that loses nothing") {
    const Job job;
    check_contains(shell(job.command + " --checkpoint /dev/full").err,
                   "cannot write the checkpoint /dev/full: No space left");
    const ShellResult outcome = shell("ulimit -f 2500; " + job.resumable + " --threads 1");
    CHECK(outcome.status == 1);
    check_contains(outcome.err, "cannot write the checkpoint");
    CHECK(report_of(shell(job.resumable))["resumed_paths"] > 0);
}

TEST_CASE("SIGTERM saves, prints what was found, and leaves a job that resumes") {
    const ScratchFolder folder;
    const std::string saved = folder.path("saved");
    const auto run_until_larger_than = [&](std::size_t size) {
        return shell(
            fmt::format("pathwarp cover --density 'x^2 - x^4' --interval -1 1 --vehicles 12 --json --backend cpu "
                        "--checkpoint {0} &\n"
                        "until [ -e {0} ] && [ $(stat -c %s {0}) -gt {1} ]; do sleep 0.05; done; kill $!; wait $!",
                        saved, size));
    };
    const ShellResult first = run_until_larger_than(50'000);
    CHECK(first.status == 130);
    CHECK(first.json()["complete"] == false);
    const ShellResult second = run_until_larger_than(folder.read("saved").size() + 50'000);
    CHECK(first.json()["paths"]["tracked"] > 0);
    CHECK(second.json()["resumed_paths"] == first.json()["paths"]["tracked"]);
}

#ifndef __SANITIZE_ADDRESS__  // which holds on to freed memory
TEST_CASE("memory does not grow with the number of paths") {
    const auto peak_kilobytes = [](int vehicles) {
        const ShellResult outcome =
            shell(fmt::format("command time -f %M pathwarp cover --density '3 + x + 2x^2' --interval 0 1 "
                              "--vehicles {} --method homotopy --backend cpu --threads 2",
                              vehicles));
        REQUIRE(outcome.status == 0);
        return std::stoi(outcome.err);
    };
    // The 354,294 further paths would take 8,300 KB as fingerprints alone.
    CHECK(peak_kilobytes(12) < peak_kilobytes(11) + 4000);
}
#endif

#ifdef PATHWARP_MPI_RUNNER
TEST_CASE("three ranks find the roots of one, through every stage") {
    const ScratchFolder folder;
    const std::string solve = "pathwarp solve --json --backend cpu ";
    for (const std::string& command : {solve + folder.write("a", bench::cover_quadratic(9).text()),
                                       solve + "- <" + folder.write("b", bench::cyclic(7).text()),
                                       std::string("pathwarp cover --density 'x^2 - x^4' --interval -1 1 --vehicles 3 "
                                                   "--all --json --start-system regeneration")}) {
        const ShellResult shared = shell(with_ranks(3) + command);
        CHECK_MESSAGE(shared.status == 0, shared.err);
        CHECK((shared.out == shell(command).out));
    }
}

TEST_CASE("ranks resume the checkpoint of one process, and report bad input once") {
    const Job job;
    const std::string expected = solutions_of(shell(job.resumable));
    job.folder.write("saved", job.folder.read("saved").substr(0, 9'000'000));
    const ShellResult resumed = shell(with_ranks(3) + job.resumable);
    CHECK((solutions_of(resumed) == expected));
    CHECK(report_of(resumed)["resumed_paths"] > 0);
    const ShellResult refused = shell(with_ranks(3) + "pathwarp solve missing.txt");
    CHECK(refused.status == 2);
    CHECK(occurrences(refused.err, "cannot read missing.txt") == 1);
}
#endif

}  // namespace
}  // namespace pathwarp::testing
