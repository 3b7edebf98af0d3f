// What the generated kernels cost, from the simulator's counts and from ptxas. These repeat exactly for one toolkit.
// The test prints the table of docs/performance.md.
#include <fmt/format.h>

#include <regex>
#include <sstream>

#include "api/operations.hpp"
#include "api/system_access.hpp"
#include "bench/families.hpp"
#include "bench/parametric_families.hpp"
#include "coverage/equations.hpp"
#include "io/system_reader.hpp"
#include "kernels/cuda/kernel_source.hpp"
#include "start/factored_system.hpp"
#include "tests/support/command.hpp"
#include "tests/support/testing.hpp"

namespace pathwarp::testing {
namespace {

struct Sample {
    Homotopy homotopy;
    PathChunk chunk;
};

/// The total-degree homotopy without its limit on the number of paths.
Sample total_degree_sample(const std::vector<Formula>& equations, std::size_t paths) {
    Sample sample{Homotopy(static_cast<int>(equations.size())), {}};
    Homotopy& homotopy = sample.homotopy;
    const Gaussian gamma(Random(1).gamma());
    for (int i = 0; i < homotopy.size(); ++i) {
        const EquationFactor target(equations[i], 1);
        const Expression start = Expression::power(Expression::variable(i), target.degree) - 1;
        homotopy.equations[i] =
            homotopy.blend(Expression::datum(gamma * Rational(target.weight)) * start, target.formula.form);
    }
    sample.chunk.instances.resize(paths);
    Random random(2);
    for (std::size_t k = 0; k < paths * equations.size(); ++k) {
        const int degree = equations[k % equations.size()].expanded.degree();
        sample.chunk.points.push_back(
            std::polar(1.0, 2 * std::numbers::pi * std::floor(degree * random.uniform()) / degree));
    }
    return sample;
}

/// Some of the paths from a generic instance to another, as a batch on the device tracks them.
Sample chicago_sample() {
    const bench::ParametricFamily chicago = bench::chicago14();
    const ParameterFamily family = make_family(chicago.system, chicago.typical, {.backend = Backend::cpu});
    Sample sample{family.scaled().homotopy_from(family.generic().values, ParameterKind::complex, {}), {}};
    Random random(2);
    sample.chunk.parameters = nearest_point(generic_values(family.scaled().magnitudes(), random));
    sample.chunk.instances.resize(48);
    for (const Point& root : std::span(family.roots()).first(48))
        sample.chunk.points.insert(sample.chunk.points.end(), root.begin(), root.end());
    return sample;
}

/// "coverN" is a quadratic density with N vehicles, and "denseN" is Katsura's system in N unknowns. The first
/// has 32 paths for each thread of a block.
Sample sample_named(const std::string& name, bool in_floats = false) {
    if (name == "chicago14") return chicago_sample();
    const int size = std::stoi(name.substr(5));
    if (name.starts_with("cover"))
        return total_degree_sample(reduced_equations(make_model(bench::quadratic_problem(size))),
                                   in_floats ? 4096 : 1024);
    const bench::Family family = bench::katsura(size - 1);
    return total_degree_sample({family.equations.begin(), family.equations.end()}, size <= 12   ? 64U
                                                                                   : size <= 16 ? 16U
                                                                                                : 8U);
}

/// The test below starts this one in the simulator, which writes its counts when the process ends.
TEST_CASE("a sample runs in the generated kernel" * doctest::skip()) {
    const bool in_floats = std::getenv("PATHWARP_TEST_PRECISION") == std::string("fp32");
    auto [homotopy, chunk] = sample_named(std::getenv("PATHWARP_TEST_SAMPLE"), in_floats);
    PathChunk on_cpu = chunk;
    const JobContext on_device({.backend = Backend::cuda}, {.kernel = KernelChoice::generated});
    track_in_engine(homotopy, chunk, in_floats ? for_floats({}) : TrackSettings(), on_device);
    track_in_engine(homotopy, on_cpu, {}, JobContext({.backend = Backend::cpu}));
    const auto end_of = [size = homotopy.size()](const PathChunk& tracked, long path) {
        return Point(tracked.points.begin() + path * size, tracked.points.begin() + (path + 1) * size);
    };
    std::size_t agreeing = 0;
    for (unsigned path = 0; path < chunk.count(); ++path) {
        if (!chunk.has_arrived(path)) continue;
        const bool agrees = distance(end_of(chunk, path), end_of(on_cpu, path)) < (in_floats ? 1e-2 : 1e-8);
        CHECK((agrees || in_floats));
        agreeing += agrees ? 1 : 0;
    }
    CHECK(3 * agreeing > 2 * chunk.count());
}

struct Simulation {
    nlohmann::json counts;
    std::string ptx;
    /// These are read from the kernel's source.
    int threads;
    int team;
};

Simulation simulate_sample(const std::string& name, const std::string& precision) {
    const ScratchFolder folder;
    const ShellResult outcome =
        shell(fmt::format("PATHWARP_CACHE={} CUDASIM_REPORT={} PATHWARP_TEST_SAMPLE={} PATHWARP_TEST_PRECISION={} "
                          "simulate pathwarp-tests --no-skip --test-case='a sample runs*'",
                          folder.path("cache"), folder.path("counts"), name, precision));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.out, outcome.err);
    std::istringstream lines(folder.read("counts"));
    std::string line;
    while (std::getline(lines, line) && line.find(kKernelName) == std::string::npos) {
    }
    for (const auto& file : std::filesystem::directory_iterator(folder.path("cache"))) {
        const std::string entry = folder.read(file.path());
        if ((entry.find("using Real = Single;") != std::string::npos) != (precision == "fp32")) continue;
        const auto number_after = [&](const std::string& words) {
            return std::stoi(entry.substr(entry.find(words) + words.size(), 9));
        };
        const bool has_teams = entry.find("track_in_teams<Code>") != std::string::npos;
        return {nlohmann::json::parse(line), entry.c_str() + entry.rfind("\n.version"),
                number_after("__launch_bounds__("), has_teams ? number_after("int kSize = ") : 1};
    }
    throw std::logic_error("the kernel is not in the cache");
}

struct Assembly {
    int registers;
    int spill_bytes;  // of the loads and stores in the code, of which a cycle runs each at most once
    int warps;        // on one multiprocessor
};

/// The kernel is laid out for the simulator, which has as little shared memory as sm_86.
Assembly assemble(const Simulation& kernel, int architecture) {
    const ScratchFolder folder;
    const ShellResult outcome = shell(fmt::format("{} -v -arch=sm_{} {} -o {}", PATHWARP_PTXAS, architecture,
                                                  folder.write("kernel.ptx", kernel.ptx), folder.path("kernel")));
    const auto number = [&](const char* pattern) {
        std::smatch match;
        REQUIRE_MESSAGE(std::regex_search(outcome.err, match, std::regex(pattern)), outcome.err);
        return std::stoi(match[1]);
    };
    const int registers = number(R"(Used (\d+) registers)");
    const int block_warps = (kernel.threads + 31) / 32;
    const int by_registers = 4 * (16384 / (32 * ((registers + 7) / 8 * 8))) / block_warps;
    const int kilobytes = architecture == 80 ? 164 : architecture == 86 ? 100 : 228;
    const int by_memory = kilobytes * 1024 / (kernel.counts["dynamic_shared"].get<int>() + 1024);
    return {registers, number(R"((\d+) bytes spill stores)") + number(R"((\d+) bytes spill loads)"),
            block_warps * std::min({by_registers, by_memory, architecture == 86 ? 16 : 32})};
}

void check_sample(const std::string& name, const std::string& precision) {
    INFO(name, " in ", precision);
    const Simulation kernel = simulate_sample(name, precision);
    const auto count = [&](const std::string& field) { return kernel.counts[field].get<double>(); };
    const std::array assemblies{assemble(kernel, 80), assemble(kernel, 86), assemble(kernel, 90)};
    const int spill_bytes = std::ranges::max(assemblies, {}, &Assembly::spill_bytes).spill_bytes;
    const double utilisation = count(precision + "_lane_instructions") / (32 * count(precision + "_warp_instructions"));
    const double share = count(precision + "_warp_instructions") / count("warp_instructions");
    const double spilled = kernel.team * spill_bytes / cycle_flops(compile(sample_named(name).homotopy));
    const double traffic = (count("global_bytes") + count("local_bytes")) / count(precision + "_flops") + spilled;
    fmt::print("| {} | {} | {} | {:.0f}% | {:.0f}% | {:.3f} | {:.0f} | {} | {} | {} / {} / {} |\n", name, precision,
               kernel.team, 100 * utilisation, 100 * share, traffic, count("dynamic_shared") / 1024,
               std::ranges::max(assemblies, {}, &Assembly::registers).registers, spill_bytes, assemblies[0].warps,
               assemblies[1].warps, assemblies[2].warps);
    std::fflush(stdout);
    CHECK(traffic <= 0.2);
    if (precision == "fp32") {
        CHECK(std::ranges::min(assemblies, {}, &Assembly::warps).warps >= 8);
        CHECK(count("fp64_flops") == 0);
    }
    if (name.starts_with("cover")) {
        CHECK(utilisation >= 0.9);
        CHECK(share >= 0.5);
    }
}

TEST_SUITE("simulated") {
    TEST_CASE("the generated kernels keep their lanes busy and their numbers on the chip") {
        fmt::print(
            "| system | numbers | threads a path | lanes busy | arithmetic | bytes a flop | shared KB | registers | "
            "spilled bytes | warps |\n");
        for (const char* name : {"cover3", "cover6", "cover9", "cover12", "dense5", "dense9", "dense16", "chicago14"})
            check_sample(name, "fp32");
        for (const char* name : {"cover3", "cover6", "cover8", "dense5", "dense6", "dense12", "dense16", "dense32"})
            check_sample(name, "fp64");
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
        chunk.instances = {0};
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
