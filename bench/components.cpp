// The irreducible decomposition, against phc -B.
#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "bench/families.hpp"
#include "bench/process.hpp"
#include "bench/sections.hpp"
#include "bench/sheet.hpp"
#include "io/text_file.hpp"

namespace pathwarp::bench {
namespace {

/// A run of phc that is stopped counts with this time, so its ratio is a lower bound.
constexpr int kMostPhcSeconds = 600;

/// All its components have one dimension.
struct KnownDecomposition {
    Family family;
    int dimension;
    std::size_t components;
    int total_degree;
};

struct PhcRun {
    double seconds;
    bool was_stopped;
    Json components;
};

/// phc asks for the top dimension, and is told the true one, which spares it the higher ones.
std::optional<PhcRun> run_phc_decomposition(const Bench& bench, const KnownDecomposition& known) {
    if (!bench.runs_peers || !Runner::is_installed("phc")) return std::nullopt;
    write_file(bench.runner.path("for-phc"), known.family.text());
    std::filesystem::remove(bench.runner.path("from-phc"));
    const Timing timing =
        bench.runner.time({"sh", "-c",
                           fmt::format("echo {} | timeout --signal=KILL {} phc -B -t{} for-phc from-phc",
                                       known.dimension, kMostPhcSeconds, bench.threads)});
    if (timing.seconds >= kMostPhcSeconds) return PhcRun{kMostPhcSeconds, true, {}};
    if (!timing.succeeded) return std::nullopt;
    std::ifstream lines(bench.runner.path("from-phc"));
    int factors = 0;
    for (std::string line; std::getline(lines, line);) factors += line.starts_with("  points in factor ") ? 1 : 0;
    return PhcRun{timing.seconds, false, factors};
}

bool is_right(const Json& result, const KnownDecomposition& known) {
    if (!result.is_object() || result["counts"]["complex"] != known.family.roots) return false;
    int degree = 0;
    for (const Json& component : result["components"])
        degree += component["dimension"] == known.dimension ? component["degree"].get<int>() : 0;
    return result["components"].size() == known.components && degree == known.total_degree;
}

}  // namespace

void measure_components(const Bench& bench) {
    std::vector<KnownDecomposition> cases{{cyclic(4), 1, 2, 4}, {adjacent_minors(5), 6, 5, 16}};
    if (!bench.is_quick) cases.insert(cases.begin() + 1, {cyclic(8), 1, 16, 144});
    Json rows = Json::array();
    std::optional<double> mean = 1;
    for (const KnownDecomposition& known : cases) {
        const std::string& name = known.family.name;
        write_file(bench.runner.path(name), known.family.text());
        const Timing timing = bench.runner.time(Runner::pathwarp({"solve", name, "--components", "--json", "--backend",
                                                                  "cpu", "--threads", std::to_string(bench.threads)}),
                                                bench.is_quick ? 1 : 15);
        const Json result = timing.json();
        bench.sheet.require(is_right(result, known), name);
        const std::optional<PhcRun> phc = run_phc_decomposition(bench, known);
        rows.push_back({{"system", name},
                        {"dimension", known.dimension},
                        {"components", known.components},
                        {"paths", result.is_object() ? result["paths"]["tracked"] : Json()},
                        {"ms", 1e3 * timing.seconds},
                        {"phc_s", phc ? Json(phc->seconds) : Json()},
                        {"phc_components", !phc               ? Json()
                                           : phc->was_stopped ? Json("stopped")
                                                              : phc->components},
                        {"times_phc", phc ? Json(phc->seconds / timing.seconds) : Json()}});
        mean = mean && phc ? std::optional(*mean * std::pow(phc->seconds / timing.seconds, 1.0 / cases.size()))
                           : std::nullopt;
    }
    rows.push_back({{"system", "geometric mean"}, {"times_phc", mean ? Json(*mean) : Json()}});
    bench.sheet.add("components",
                    fmt::format("Irreducible decomposition, whole process; phc is stopped after {} s", kMostPhcSeconds),
                    rows);
}

}  // namespace pathwarp::bench
