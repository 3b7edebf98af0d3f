// The CUDA back end when things go wrong. The simulator injects the faults.
#include "bench/families.hpp"
#include "kernels/cuda/kernel_cache.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

namespace fs = std::filesystem;

std::string cover_command(const std::string& environment, const std::string& density = "3 + x") {
    return environment + " simulate pathwarp cover --interval 0 1 --vehicles 2 --json --backend cuda --density '" +
           density + "'";
}

std::vector<fs::path> files_in(const ScratchFolder& folder) { return {fs::directory_iterator(folder.path()), {}}; }

void check_right(const ShellResult& outcome) {
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    CHECK(outcome.json()["backend"] == "cuda");
    CHECK(outcome.json()["positions"].size() == 2);
    CHECK(outcome.json()["positions"] ==
          shell("pathwarp cover --interval 0 1 --vehicles 2 --json --density 3+x").json()["positions"]);
}

TEST_SUITE("simulated") {
    TEST_CASE("one cached kernel serves every density of one degree") {
        const ScratchFolder cache;
        const ScratchFolder counts;
        const std::string environment = "PATHWARP_CACHE=" + cache.path();
        check_right(shell(cover_command(environment) + " --kernel generated"));
        CHECK(shell(cover_command(environment + " CUDASIM_REPORT=" + counts.path("report"), "7 - 2x")).status == 0);
        check_contains(counts.read("report"), "track_paths");
        CHECK(files_in(cache).size() == 1);
    }

    TEST_CASE("a damaged, unwritable or contested cache gives the right result") {
        const ScratchFolder cache;
        const std::string command = cover_command("PATHWARP_CACHE=" + cache.path()) + " --kernel generated";
        check_right(shell(command + " >/dev/null & " + command + " && wait $!"));
        REQUIRE(files_in(cache).size() == 1);
        const std::string name = files_in(cache).front().filename();
        const std::string whole = cache.read(name);
        std::string flipped = whole;
        flipped[whole.size() - 200] ^= 1;
        for (const std::string& damaged : {whole.substr(0, whole.size() - 100), flipped, std::string()}) {
            cache.write(name, damaged);
            check_right(shell(command));
            CHECK(cache.read(name).size() == whole.size());
        }
        check_right(shell(cover_command("PATHWARP_CACHE=" + cache.path(name)) + " --kernel generated"));
    }

    TEST_CASE("a failed launch is an error that names it") {
        for (int launch = 1; launch <= 3; ++launch) {
            const ShellResult outcome =
                shell(cover_command(fmt::format("CUDASIM_FAIL_LAUNCH={}", launch)) + " --kernel interpreted");
            CHECK(outcome.status == 1);
            CHECK(outcome.out.empty());
            check_contains(outcome.err, "launch failure");
        }
    }

    TEST_CASE("a device without memory, or too old, is an error that says so") {
        check_contains(shell(cover_command("CUDASIM_MEMORY_MB=0")).err, "out of device memory");
        check_contains(shell(cover_command("CUDASIM_ARCH=61")).err, "older than sm_75");
        check_contains(shell("CUDASIM_DEVICES=2 simulate pathwarp devices").out, "cuda 1");
    }

    TEST_CASE("two devices, and a checkpoint from the CPU, give the roots of one device") {
        const ScratchFolder folder;
        const std::string solve = "pathwarp solve --json " + folder.write("system", bench::cover_quadratic(6).text());
        const std::string on_devices = "CUDASIM_DEVICES=2 simulate " + solve + " --kernel generated --devices ";
        const nlohmann::json one = shell(on_devices + "1").json();
        CHECK(one["backend"] == "cuda");
        CHECK(one["counts"]["complex"] == 665);
        CHECK(shell("CUDASIM_REPORT=" + folder.path("counts") + " " + on_devices + "all").json()["solutions"] ==
              one["solutions"]);
        const std::string counts = folder.read("counts");
        CHECK(occurrences(counts, "track_paths") >= 2);
        check_contains(shell(on_devices + "0,2").err, "no usable CUDA device 2");

        const std::string stages = " --start-system polyhedral --checkpoint " + folder.path("saved");
        REQUIRE(shell(solve + " --backend cpu" + stages).status == 0);
        folder.write("saved", folder.read("saved").substr(0, folder.read("saved").size() - 1));
        const nlohmann::json resumed = shell(on_devices + "0" + stages).json();
        CHECK(resumed["resumed_paths"] == 729);
        CHECK(resumed["counts"] == one["counts"]);
    }

    TEST_CASE("the automatic back end leaves a small job on the CPU") {
        CHECK(shell("simulate pathwarp cover --interval 0 1 --vehicles 2 --json --density 3+x").json()["backend"] ==
              "cpu");
    }
}

TEST_CASE("the kernel cache returns only what was stored under the same key") {
    const ScratchFolder folder;
    KernelCache("key", folder.path()).store(std::string("im\0age", 6));
    CHECK(KernelCache("key", folder.path()).load() == std::string("im\0age", 6));
    CHECK(!KernelCache("other", folder.path()).load());
}

}  // namespace
}  // namespace pathwarp::testing
