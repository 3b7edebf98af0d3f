// What the generated kernels cost, from the simulator's counts and from ptxas. These repeat exactly for one toolkit.
// The test prints the table of docs/performance.md.
#include <fmt/format.h>

#include <regex>
#include <sstream>

#include "api/operations.hpp"
#include "bench/families.hpp"
#include "coverage/equations.hpp"
#include "io/system_reader.hpp"
#include "kernels/cuda/kernel_source.hpp"
#include "start/factored_system.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct Sample {
    std::vector<Formula> equations;
    std::size_t paths;
};

/// "coverN" is a quadratic density with N vehicles, and "denseN" is Katsura's system in N unknowns.
Sample sample_named(const std::string& name) {
    const int size = std::stoi(name.substr(5));
    if (name.starts_with("cover")) return {reduced_equations(make_model(bench::quadratic_problem(size))), 1024};
    const bench::Family family = bench::katsura(size - 1);
    return {{family.equations.begin(), family.equations.end()}, size <= 12 ? 64U : size <= 16 ? 16U : 8U};
}

/// The total-degree homotopy without its limit on the number of paths.
Homotopy homotopy_of(const Sample& sample) {
    Homotopy homotopy(static_cast<int>(sample.equations.size()));
    const Gaussian gamma(Random(1).gamma());
    for (int i = 0; i < homotopy.size(); ++i) {
        const EquationFactor target(sample.equations[i], 1);
        const Expression start = Expression::power(Expression::variable(i), target.degree) - 1;
        homotopy.equations[i] =
            homotopy.blend(Expression::datum(gamma * Rational(target.weight)) * start, target.formula.form);
    }
    return homotopy;
}

/// The test below starts this one in the simulator, which writes its counts when the process ends.
TEST_CASE("a sample runs in the generated kernel" * doctest::skip()) {
    const Sample sample = sample_named(std::getenv("PATHWARP_TEST_SAMPLE"));
    const Homotopy homotopy = homotopy_of(sample);
    PathChunk chunk;
    chunk.targets.resize(sample.paths);
    Random random(2);
    for (std::size_t k = 0; k < sample.paths * sample.equations.size(); ++k) {
        const int degree = sample.equations[k % sample.equations.size()].expanded.degree();
        chunk.points.push_back(std::polar(1.0, 2 * std::numbers::pi * std::floor(degree * random.uniform()) / degree));
    }
    PathChunk on_cpu = chunk;
    const JobContext on_device({.backend = Backend::cuda}, {.kernel = KernelChoice::generated});
    track_in_engine(homotopy, chunk, {}, on_device);
    track_in_engine(homotopy, on_cpu, {}, JobContext({.backend = Backend::cpu}));
    REQUIRE(3 * std::ranges::count(chunk.reports, PathEnd::arrived, &PathReport::end) > 2 * std::ssize(chunk.reports));
    const auto end_of = [&](const PathChunk& tracked, long path) {
        return Point(tracked.points.begin() + path * homotopy.size(),
                     tracked.points.begin() + (path + 1) * homotopy.size());
    };
    for (unsigned path = 0; path < chunk.count(); ++path) {
        if (chunk.has_arrived(path)) CHECK(distance(end_of(chunk, path), end_of(on_cpu, path)) < 1e-8);
    }
}

/// The counts, and the PTX from the kernel cache.
std::pair<nlohmann::json, std::string> simulate_sample(const std::string& name) {
    const ScratchFolder folder;
    const ShellResult outcome =
        shell(fmt::format("PATHWARP_CACHE={} CUDASIM_REPORT={} PATHWARP_TEST_SAMPLE={} "
                          "simulate pathwarp-tests --no-skip --test-case='a sample runs*'",
                          folder.path("cache"), folder.path("counts"), name));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.out, outcome.err);
    std::istringstream lines(folder.read("counts"));
    std::string line;
    while (std::getline(lines, line) && line.find(kKernelName) == std::string::npos) {
    }
    const std::string entry = folder.read(std::filesystem::directory_iterator(folder.path("cache"))->path());
    return {nlohmann::json::parse(line), entry.c_str() + entry.rfind("\n.version")};
}

struct Assembly {
    int registers;
    int spill_bytes;  // of the loads and stores in the code, of which a cycle runs each at most once
    int warps;        // on one multiprocessor
};

Assembly assemble(const KernelSource& source, const std::string& ptx, int architecture) {
    const ScratchFolder folder;
    const ShellResult outcome = shell(fmt::format("{} -v -arch=sm_{} {} -o {}", PATHWARP_PTXAS, architecture,
                                                  folder.write("kernel.ptx", ptx), folder.path("kernel")));
    const auto number = [&](const char* pattern) {
        std::smatch match;
        REQUIRE_MESSAGE(std::regex_search(outcome.err, match, std::regex(pattern)), outcome.err);
        return std::stoi(match[1]);
    };
    const int registers = number(R"(Used (\d+) registers)");
    const int block_warps = (source.threads + 31) / 32;
    const int by_registers = 4 * (16384 / (32 * ((registers + 7) / 8 * 8))) / block_warps;
    const int by_memory = (architecture == 80 ? 164 : 228) * 1024 / (static_cast<int>(source.shared_bytes) + 1024);
    return {registers, number(R"((\d+) bytes spill stores)") + number(R"((\d+) bytes spill loads)"),
            block_warps * std::min({by_registers, by_memory, 32})};
}

TEST_SUITE("simulated") {
    TEST_CASE("the generated kernels keep their lanes busy and their numbers on the chip") {
        fmt::print(
            "| system | threads a path | lanes busy | FP64 share | bytes a flop | shared KB | registers | spilled "
            "bytes | warps |\n");
        for (const std::string name : {"cover3", "cover4", "cover5", "cover6", "cover7", "cover8", "dense5", "dense6",
                                       "dense9", "dense12", "dense16", "dense24", "dense32"}) {
            INFO(name);
            const std::pair<nlohmann::json, std::string> simulated = simulate_sample(name);
            const auto count = [&](const char* field) { return simulated.first[field].get<double>(); };
            const Homotopy homotopy = homotopy_of(sample_named(name));
            const Program program = compile(homotopy);
            const KernelSource source = write_kernel_source(homotopy, program, {99UL * 1024, 100UL * 1024}, false);
            const std::string& ptx = simulated.second;
            const std::array assemblies{assemble(source, ptx, 80), assemble(source, ptx, 90)};

            const int team = source.threads / source.paths_per_block;
            const double utilisation = count("fp64_lane_instructions") / (32 * count("fp64_warp_instructions"));
            const double fp64_share = count("fp64_warp_instructions") / count("warp_instructions");
            const double spilled =
                team * std::max(assemblies[0].spill_bytes, assemblies[1].spill_bytes) / cycle_flops(program);
            const double traffic = (count("global_bytes") + count("local_bytes")) / count("fp64_flops") + spilled;
            fmt::print("| {} | {} | {:.0f}% | {:.0f}% | {:.3f} | {:.0f} | {} / {} | {} / {} | {} / {} |\n", name, team,
                       100 * utilisation, 100 * fp64_share, traffic, static_cast<double>(source.shared_bytes) / 1024,
                       assemblies[0].registers, assemblies[1].registers, assemblies[0].spill_bytes,
                       assemblies[1].spill_bytes, assemblies[0].warps, assemblies[1].warps);
            std::fflush(stdout);
            CHECK(traffic <= 0.2);
            if (name.starts_with("cover")) {
                CHECK(utilisation >= 0.9);
                CHECK(fp64_share >= 0.5);
            }
        }
    }
}

TEST_SUITE("cuda") {
    TEST_CASE("a dense system too large for a team still runs") {
        constexpr int kSize = 34;
        Homotopy homotopy(kSize);  // (x_i + sum x / 100)^2 goes from 1.34^2 to 2.68^2
        const Expression mean = Rational(1, 100) * Expression::sum(Expression::variables(kSize));
        for (int i = 0; i < kSize; ++i) {
            homotopy.equations[i] =
                Expression::power(Expression::variable(i) + mean, 2) - Rational(4489, 2500) * homotopy.blend(1, 4);
        }
        PathChunk chunk;
        chunk.points.assign(kSize, 1);
        chunk.targets = {0};
        track_in_engine(homotopy, chunk, {}, JobContext(backend().options, backend().platform));
        CHECK(distance(chunk.points, Point(kSize, 2)) < 1e-13);
    }

    TEST_CASE("teams take parameters, and leave the host nothing to rescue") {
        Options options = backend().options;
        options.start_system = StartSystem::polyhedral;
        const Solutions found = solve(read_system(bench::eco(6).text(), "eco6"), options, backend().platform);
        CHECK(found.solutions.size() == 16);
        CHECK(found.report.paths.rescued == 0);
    }
}

}  // namespace
}  // namespace pathwarp::testing
