// What a real driver demands of the CUDA back end, beyond right results.
#include <numeric>

#include "bench/families.hpp"
#include "device/host_batches.hpp"
#include "kernels/cuda/key_sort.hpp"
#include "pathwarp/cuda.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

constexpr const char* kSmallCover = "cover --interval 0 1 --vehicles 2 --json --density 3+x --backend cuda";
/// The automatic back end takes a device for this.
constexpr const char* kLargeCover =
    "cover --interval 0 1 --vehicles 10 --json --density 3+x+2*x^2 --method homotopy --threads 1";

void check_fallback(const ShellResult& outcome, const std::string& backend, const std::string& cause) {
    REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
    CHECK(outcome.json()["backend"] == backend);
    REQUIRE(outcome.json()["fallbacks"].size() == 1);
    check_contains(outcome.json()["fallbacks"][0], cause);
    check_contains(outcome.err, cause);
}

/// Square roots of 1, 4, 9 and so on, in a batch on the device.
class SquareRoots {
public:
    static constexpr std::size_t kCount = 40;

    explicit SquareRoots(bool compile)
        : solver_(System::parse("x^2 - a", {"a"}), {.workspace_bytes = 2000, .compile = compile}),
          batch_{kCount, parameters_.reserve(kCount), solutions_.reserve(2 * kCount), statuses_.reserve(2 * kCount)} {}

    void set(double factor, cudaStream_t stream) {
        Point values;
        for (double root = 1; values.size() < kCount; ++root) values.emplace_back(std::pow(factor * root, 2));
        parameters_.upload(values, stream);
    }
    void enqueue(cudaStream_t stream) { solver_.enqueue(batch_, stream); }
    void check(double factor, cudaStream_t stream) const {
        Point roots(2 * kCount);
        solutions_.download(roots, stream);
        wait_for(stream);
        for (std::size_t k = 0; k < kCount; ++k) {
            CHECK(std::abs(std::abs(roots[2 * k]) / static_cast<double>(k + 1) - factor) < 1e-12);
            CHECK(std::abs(roots[2 * k] + roots[2 * k + 1]) < 1e-10);
        }
    }

private:
    DeviceBuffer<double2> parameters_;
    DeviceBuffer<double2> solutions_;
    DeviceBuffer<cuda::PathStatus> statuses_;
    cuda::BatchSolver solver_;
    cuda::SolveBatch batch_;
};

TEST_SUITE("cuda") {
    TEST_CASE("an earlier error of the caller is neither taken for ours nor cleared") {
        REQUIRE(cudaSetDevice(-1) == cudaErrorInvalidDevice);
        const OwnedStream stream = make_stream();
        for (const bool compile : {false, true}) {
            SquareRoots roots(compile);
            roots.set(1, stream.get());
            roots.enqueue(stream.get());
            roots.check(1, stream.get());
        }
        CHECK(solve("x^2 = 2; y^3 = x", {.backend = Backend::cuda, .threads = 1}).solutions.size() == 6);
        CHECK(cudaGetLastError() == cudaErrorInvalidDevice);
    }

    TEST_CASE("a batch can be captured in a graph, which is launched between other batches") {
        const OwnedStream stream = make_stream();
        for (const bool compile : {false, true}) {
            SquareRoots roots(compile);
            roots.set(1, stream.get());
            roots.enqueue(stream.get());
            REQUIRE(cudaStreamBeginCapture(stream.get(), cudaStreamCaptureModeGlobal) == cudaSuccess);
            roots.enqueue(stream.get());
            roots.enqueue(stream.get());
            cudaGraph_t graph = nullptr;
            cudaGraphExec_t executable = nullptr;
            REQUIRE(cudaStreamEndCapture(stream.get(), &graph) == cudaSuccess);
            REQUIRE(cudaGraphInstantiate(&executable, graph, 0) == cudaSuccess);
            for (const double factor : {0.2, 0.7}) {
                roots.set(factor, stream.get());
                REQUIRE(cudaGraphLaunch(executable, stream.get()) == cudaSuccess);
                roots.check(factor, stream.get());
                roots.set(2 * factor, stream.get());
                roots.enqueue(stream.get());
                roots.check(2 * factor, stream.get());
            }
            cudaGraphExecDestroy(executable);
            cudaGraphDestroy(graph);
        }
    }

    TEST_CASE("the device sorts each segment, and keeps the order of equal keys") {
        const OwnedStream stream = make_stream();
        Random random(3);
        for (const auto& [count, segment] :
             {std::pair(1U, 1U), {1000U, 1000U}, {1024U, 16U}, {990U, 33U}, {70U, 17U}}) {
            std::vector<KeyedPath> items(count);
            for (unsigned k = 0; k < count; ++k)
                items[k] = {k % 50 == 0 ? HUGE_VAL : std::floor(100 * random.uniform()) - 49.5, k};
            KeySorter sorter;
            sorter.reserve(count);
            std::vector<KeyedPath> sorted(count);
            copy_bytes(sorter.items(), items.data(), count * sizeof(KeyedPath), stream.get());
            copy_bytes(sorted.data(), sorter.enqueue(count, segment, stream.get()), count * sizeof(KeyedPath),
                       stream.get());
            wait_for(stream.get());
            const auto order = [length = segment](const KeyedPath& item) {
                return std::pair(item.path / length, item.key);
            };
            std::ranges::stable_sort(items, {}, order);
            CHECK(std::ranges::equal(items, sorted, {}, &KeyedPath::path, &KeyedPath::path));
        }
    }
}

TEST_SUITE("simulated") {
    TEST_CASE("the run-time compiler works without the loader's cache") {
        const ScratchFolder cache;
        const std::string loader = shell("ldd $(which pathwarp) | grep -o '^\\s*/[^ ]*' | tr -d '[:space:]'").out;
        const ShellResult outcome =
            shell(fmt::format("env -u LD_LIBRARY_PATH PATHWARP_CACHE={} simulate {} --inhibit-cache $(which pathwarp) "
                              "{} --kernel generated",
                              cache.path(), loader, kSmallCover));
        REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
        CHECK(outcome.json()["fallbacks"].empty());
    }

    TEST_CASE("the usual architectures need no help from the driver") {
        for (const int architecture : {75, 80, 86, 89, 90}) {
            const ShellResult outcome =
                shell(fmt::format("CUDASIM_OLD_DRIVER=1 CUDASIM_ARCH={} simulate pathwarp {} --kernel interpreted",
                                  architecture, kSmallCover));
            CHECK_MESSAGE(outcome.status == 0, outcome.err);
        }
    }

    TEST_CASE("the automatic back end says why it has left a device") {
        const auto run = [](const std::string& environment, const std::string& kernel = "interpreted") {
            return shell(fmt::format("{} simulate pathwarp {} --kernel {}", environment, kLargeCover, kernel));
        };
        check_fallback(run("CUDASIM_ARCH=61"), "cpu", "older than sm_75");
        check_fallback(run("CUDASIM_OLD_DRIVER=1 CUDASIM_ARCH=150", "generated"), "cpu", "while loading a kernel");
        const ShellResult failed = run("CUDASIM_BROKEN=1");
        check_fallback(failed, "cpu", "launch failure");
        const ShellResult without = run("CUDASIM_DEVICES=0");
        CHECK(without.json()["fallbacks"].empty());
        CHECK(without.json()["positions"] == failed.json()["positions"]);
    }

    TEST_CASE("the automatic kernel says why it interprets") {
        const ScratchFolder cache;
        const std::string command = fmt::format("PATHWARP_CACHE={} simulate pathwarp {}", cache.path(), kSmallCover);
        REQUIRE(shell(command + " --kernel generated").status == 0);
        check_fallback(shell("CUDASIM_FAIL_MODULES=1 " + command), "cuda", "while loading the generated kernel");
    }

    TEST_CASE("the automatic back end weighs a device's speed in doubles") {
        const std::string command =
            fmt::format("CUDASIM_BROKEN=1 simulate pathwarp {} --kernel interpreted --no-floats", kLargeCover);
        // The failed launch shows that the device was chosen.
        CHECK(shell("CUDASIM_SMS=8 CUDASIM_FP64_RATIO=2 " + command).json()["fallbacks"].size() == 1);
        CHECK(shell("CUDASIM_SMS=8 CUDASIM_FP64_RATIO=64 " + command).json()["fallbacks"].empty());
    }

    TEST_CASE("no launch outlasts a watchdog, and the slices change no result") {
        const ScratchFolder folder;
        for (const bench::Family& family : {bench::cover_quadratic(4), bench::katsura(6)}) {
            for (const char* kernel : {"interpreted", "generated"}) {
                const std::string command =
                    fmt::format("CUDASIM_WATCHDOG=400000 simulate pathwarp solve {} --json --backend cuda --kernel {}",
                                folder.write("system", family.text()), kernel);
                check_contains(shell(command).err, "timed out");
                const ShellResult sliced = shell("CUDASIM_CLOCK_KHZ=100 " + command);
                REQUIRE_MESSAGE(sliced.status == 0, sliced.err);
                CHECK(sliced.out == shell(command.substr(command.find(' '))).out);
            }
        }
    }

    TEST_CASE("a batch is tracked in slices too") {
        const ShellResult outcome =
            shell("CUDASIM_CLOCK_KHZ=10 simulate pathwarp-tests --test-case='a batch can be captured*'");
        CHECK_MESSAGE(outcome.status == 0, outcome.out);
    }

    TEST_CASE("a large system takes no local memory, of which the driver would reserve gigabytes") {
        const ShellResult outcome = shell(
            "PATHWARP_TEST_BACKEND=generated CUDASIM_SMS=80 CUDASIM_MEMORY_MB=500 simulate pathwarp-tests "
            "--test-case='a dense system too large*'");
        CHECK_MESSAGE(outcome.status == 0, outcome.out);
    }

    TEST_CASE("devices --check runs every precompiled kernel, and names a check that fails") {
        const ScratchFolder folder;
        const ShellResult outcome = shell(fmt::format(
            "CUDASIM_FAIL_LAUNCH=1 CUDASIM_REPORT={} simulate pathwarp devices --check --json", folder.path("report")));
        CHECK(outcome.status == 1);
        const nlohmann::json checks = outcome.json()["checks"];
        REQUIRE(checks.size() == 14);
        check_contains(checks[0]["fault"], "launch failure");
        for (std::size_t k = 1; k < checks.size(); ++k) CHECK_MESSAGE(checks[k]["passed"] == true, checks[k].dump());
        CHECK(occurrences(folder.read("report"), "\"launches\": 0") == 0);
    }

    TEST_CASE("a job on one device makes no context on another") {
        for (const char* kernel : {"interpreted", "generated"}) {
            const ScratchFolder folder;
            REQUIRE(
                shell(fmt::format("CUDASIM_DEVICES=3 CUDASIM_REPORT={} simulate pathwarp {} --devices 1,2 --kernel {}",
                                  folder.path("report"), kSmallCover, kernel))
                    .status == 0);
            check_contains(folder.read("report"), "\"context\": 1");
            CHECK(occurrences(folder.read("report"), "\"context\": 0") == 0);
        }
    }
}

}  // namespace
}  // namespace pathwarp::testing
