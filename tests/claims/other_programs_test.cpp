// What the command writes for other programs, and what it makes of the launchers that start it.
#include <thread>

#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

TEST_CASE("phc reads the names that begin like its imaginary unit") {
    const ScratchFolder folder;
    const std::string system =
        "i1^2 + Iy^2 = 5; i1*Iy = 2 + i/3; vi1 = i1 + 1; index = 2Iy; Iy = " + std::string(90, 'z');
    folder.write("ours", shell("echo '" + system + "' | pathwarp solve - --format phcpack").out);
    REQUIRE(shell("cd " + folder.path() + " && timeout 60 phc -v -b ours report").status == 0);
    check_contains(folder.read("report"), "Number of regular solutions     : 4");
    const nlohmann::json again = shell("pathwarp solve --json " + folder.path("ours")).json();
    CHECK(again["variables"].size() == 5);
    CHECK(again["solutions"].size() == 4);
}

TEST_CASE("Bertini's format lists and counts a root once for each unit of its multiplicity") {
    const std::string zero = "0.0000000000000000e+00";
    const std::string one = "1.0000000000000000e+00 " + zero + "\n\n";
    const std::string two = "2.0000000000000000e+00 " + zero + "\n\n";
    CHECK(shell("echo '(x - 1)^3 (x - 2)' | pathwarp solve - --format bertini").out == "4\n\n" + one + one + one + two);
    const ShellResult huge = shell("echo 'x^1000; y^1000; z^2' | pathwarp solve - --format bertini");
    CHECK(huge.status == 2);
    check_contains(huge.err, "1999999 times, more than the limit");
}

const std::string kSmallJob = " pathwarp cover --density 1+x --interval 0 1 --vehicles 2 --json";

TEST_CASE("a step of Slurm without PMI is refused, unless each task is to work alone") {
    const ShellResult refused = shell("SLURM_STEP_NUM_TASKS=4" + kSmallJob);
    CHECK((refused.status == 1 && refused.out.empty()));
    check_contains(refused.err, "4 tasks without PMI");
    check_contains(refused.err, "PATHWARP_MPI=0");
    for (const char* environment :
         {"SLURM_STEP_NUM_TASKS=4 PATHWARP_MPI=0", "SLURM_STEP_NUM_TASKS=1", "SLURM_NTASKS=4"})
        CHECK(shell(environment + kSmallJob).json()["positions"].size() == 2);
}

#ifdef PATHWARP_MPI_RUNNER
TEST_CASE("the launcher of another MPI is refused") {
    const std::string alone = "LSAN_OPTIONS=detect_leaks=0 OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self ";
    for (const char* environment : {"PMI_SIZE=3 PMI_RANK=1", "MV2_COMM_WORLD_SIZE=3"}) {
        const ShellResult refused = shell(fmt::format("{}{}{}", alone, environment, kSmallJob));
        CHECK((refused.status == 1 && refused.out.empty()));
        check_contains(refused.err, "has started 3 processes");
        check_contains(refused.err, "but MPI joins 1");
    }
}

TEST_CASE("a rank that is bound to fewer cores than its threads says so, once" *
          doctest::skip(std::thread::hardware_concurrency() < 2)) {
    const std::string advice = "--bind-to none";
    const std::string on_one_core = "--bind-to none taskset -c $(taskset -cp $$ | grep -o '[0-9]*$')";
    const ShellResult bound = shell(with_ranks(2) + on_one_core + kSmallJob + " --threads 2");
    CHECK(bound.status == 0);
    CHECK(occurrences(bound.err, "runs 1 thread and not 2") == 1);
    check_contains(bound.err, advice);
    check_contains(shell(with_ranks(1) + on_one_core + kSmallJob).err, advice);
    const ShellResult content = shell(with_ranks(2) + on_one_core + kSmallJob + " --threads 1");
    CHECK(content.status == 0);
    CHECK(occurrences(content.err, advice) == 0);
}
#endif

}  // namespace
}  // namespace pathwarp::testing
