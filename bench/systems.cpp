// Standard and deficient systems against the peers, and the back ends against each other.
#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <cmath>
#include <fstream>
#include <regex>

#include "api/entry.hpp"
#include "bench/deficient_families.hpp"
#include "bench/process.hpp"
#include "bench/scaling.hpp"
#include "bench/sections.hpp"
#include "bench/sheet.hpp"
#include "io/names.hpp"
#include "io/system_reader.hpp"
#include "io/text_file.hpp"
#include "runtime/stopwatch.hpp"
#include "solve/solve_system.hpp"

namespace pathwarp::bench {
namespace {

int run_count(const Bench& bench) { return bench.is_quick ? 1 : 15; }

double peak_gigaflops(const Bench& bench) {
    double best = 0;
    for (int attempt = 0; attempt < 5; ++attempt) {
        std::vector<double> flops(bench.threads);
        double seconds = 0;
        ThreadPool(bench.threads).execute([&] {
            const Stopwatch stopwatch(seconds);
            tbb::parallel_for(0, bench.threads, [&](int k) {
                flops[k] = PATHWARP_FOR_ISA(best_instruction_set(), spend_flops)(bench.is_quick ? 100'000 : 50'000'000);
            });
        });
        best = std::max(best, bench.threads * flops.front() / seconds / 1e9);
    }
    return best;
}

struct Profile {
    Report report;
    Statistics statistics;
};

Profile profile_once(const Bench& bench, const Family& family, const Options& options, const Platform& platform) {
    return run_job(options, platform, [&](const JobContext& context) {
        const Outcome<std::vector<Solution>> found = solve_system(read_system(family.text(), family.name), context);
        const auto certified =
            std::count_if(found.value.begin(), found.value.end(), [](const Solution& s) { return s.certified; });
        bench.sheet.require(found.summary.doubts.empty() && std::cmp_equal(certified, family.roots), family.name);
        return Profile{make_report(found.summary, context), found.summary.statistics};
    });
}

/// Gives the run with the median tracking time.
Profile profile(const Bench& bench, const Family& family, const Options& options, const Platform& platform = {}) {
    std::vector<Profile> runs(run_count(bench));
    for (Profile& run : runs) run = profile_once(bench, family, options, platform);
    std::sort(runs.begin(), runs.end(), [](const auto& a, const auto& b) {
        return a.statistics.tracking_seconds < b.statistics.tracking_seconds;
    });
    return runs[runs.size() / 2];
}

struct PeerResult {
    Json seconds;
    Json roots;
};

/// The roots are those that phc's report calls regular.
PeerResult run_phc(const Bench& bench, const Family& family) {
    if (!bench.runs_peers || !Runner::is_installed("phc")) return {};
    // phc appends its solutions to the input, and asks before it replaces a report.
    write_file(bench.runner.path("for-phc"), family.text());
    std::filesystem::remove(bench.runner.path("from-phc"));
    const Timing timing = bench.runner.time(
        {"timeout", "--signal=KILL", "3600", "phc", "-b", fmt::format("-t{}", bench.threads), "for-phc", "from-phc"});
    if (!timing.succeeded) return {};
    PeerResult result{timing.seconds, {}};
    std::ifstream lines(bench.runner.path("from-phc"));
    const std::regex wanted(R"(Number of regular solutions *: *(\d+).*)");
    std::smatch match;
    for (std::string line; std::getline(lines, line);) {
        if (std::regex_match(line, match, wanted)) result.roots = std::stoul(match[1]);
    }
    return result;
}

Command solve_command(const Bench& bench, const Family& family, int threads) {
    write_file(bench.runner.path(family.name), family.text());
    return Runner::pathwarp({"solve", family.name, "--json", "--backend", "cpu", "--threads", std::to_string(threads)});
}

double time_solve(const Bench& bench, const Family& family, const Command& command, int runs) {
    const Timing timing = bench.runner.time(command, runs);
    bench.sheet.require(timing.json()["counts"]["complex"] == family.roots, family.name);
    return timing.seconds;
}

Json ratio(const Json& theirs, double ours) { return theirs.is_number() ? Json(theirs.get<double>() / ours) : Json(); }

Json compare_with_peers(const Bench& bench, const Family& family) {
    const Command command = solve_command(bench, family, bench.threads);
    const double seconds = time_solve(bench, family, command, run_count(bench));
    const PeerResult phc = run_phc(bench, family);
    return {{"system", family.name},
            {"roots", family.roots},
            {"ms", 1e3 * seconds},
            {"MB", bench.runner.peak_megabytes(command)},
            {"phc_s", phc.seconds},
            {"phc_roots", phc.roots},
            {"times_phc", ratio(phc.seconds, seconds)}};
}

Json stages(const Bench& bench, const Family& family, double peak) {
    const auto [report, s] = profile(bench, family, {.backend = Backend::cpu, .threads = bench.threads});
    const auto paths = static_cast<double>(report.paths.tracked);
    const double gigaflops = s.flops / s.tracking_seconds / 1e9;
    return {{"system", family.name},
            {"start", name_of(report.start_system)},
            {"paths", report.paths.tracked},
            {"steps", static_cast<double>(s.cycles) / paths},
            {"in_floats_%", 100 * static_cast<double>(s.float_cycles) / static_cast<double>(s.cycles)},
            {"rescued_%", 100 * static_cast<double>(report.paths.rescued) / paths},
            {"of_regular_%", 100 * static_cast<double>(s.rescued_regular_ends) / static_cast<double>(s.regular_ends)},
            {"start_ms", 1e3 * s.starting_seconds},
            {"track_ms", 1e3 * s.tracking_seconds},
            {"prove_ms", 1e3 * s.proving_seconds},
            {"rescue_ms", 1e3 * s.rescuing_seconds},
            {"Gflop/s", gigaflops},
            {"of_peak_%", 100 * gigaflops / peak}};
}

}  // namespace

void measure_systems(const Bench& bench) {
    std::vector families{katsura(4), cyclic(5)};
    if (!bench.is_quick)
        families = {katsura(8), katsura(10), cyclic(7),          noon(7),
                    eco(10),    reimer(5),   cover_two_peak_5(), cover_quadratic(8)};
    Json rows = Json::array();
    Json mean = 1.0;
    for (const Family& family : families) {
        const Json times = rows.emplace_back(compare_with_peers(bench, family))["times_phc"];
        mean = times.is_null() || mean.is_null()
                   ? Json()
                   : Json(mean.get<double>() * std::pow(times.get<double>(), 1.0 / families.size()));
    }
    const Json phc_seconds = rows.back()["phc_s"];
    rows.push_back({{"system", "geometric mean"}, {"times_phc", mean}});
    if (!bench.is_quick) {
        const Command command = Runner::pathwarp({"cover", "--density", quadratic_problem(8).density, "--interval", "0",
                                                  "1", "--vehicles", "8", "--method", "homotopy", "--backend", "cpu",
                                                  "--json", "--threads", std::to_string(bench.threads)});
        const Timing timing = bench.runner.time(command, run_count(bench));
        bench.sheet.require(timing.json()["paths"]["diverged"] == 256, "cover quadratic-8");
        rows.push_back({{"system", "the same by cover"},
                        {"ms", 1e3 * timing.seconds},
                        {"times_phc", ratio(phc_seconds, timing.seconds)}});
        std::swap(rows.back(), rows[rows.size() - 2]);
        families.push_back(katsura(12));
    }
    bench.sheet.add("systems", "Whole process, with default settings and certification", rows);

    const double peak = peak_gigaflops(bench);
    bench.sheet.add("machine", "This processor",
                    Json::array({{{"instruction_set", traits(best_instruction_set()).name},
                                  {"threads", bench.threads},
                                  {"peak_Gflop/s", peak}}}));
    rows = Json::array();
    for (const Family& family : families) rows.push_back(stages(bench, family, peak));
    bench.sheet.add("stages", "By stage", rows);
}

void measure_deficient_systems(const Bench& bench) {
    std::vector<Family> families = deficient_families();
    if (bench.is_quick) families.resize(2);
    Json rows = Json::array();
    for (const Family& family : families) {
        const Timing timing =
            bench.runner.time(solve_command(bench, family, bench.threads), std::min(run_count(bench), 5));
        const Json result = timing.json();
        bench.sheet.require(timing.succeeded && result["counts"]["complex"] == family.roots, family.name);
        const PeerResult phc = run_phc(bench, family);
        rows.push_back({{"system", family.name},
                        {"paths", result["paths"]["tracked"]},
                        {"roots", family.roots},
                        {"dimension", result.value("dimension", Json())},
                        {"completeness", result["completeness"]},
                        {"ms", 1e3 * timing.seconds},
                        {"phc_s", phc.seconds},
                        {"phc_regular", phc.roots},
                        {"times_phc", ratio(phc.seconds, timing.seconds)}});
    }
    bench.sheet.add("deficient", "Deficient and singular systems, whole process", rows);
}

void measure_back_ends(const Bench& bench) {
    Json rows = Json::array();
    for (const Family& family :
         bench.is_quick ? std::vector{katsura(4)} : std::vector{katsura(8), katsura(10), cover_quadratic(8)}) {
        double first_rate = 0;
        const auto add = [&](const std::string& name, const Options& options, const Platform& platform) {
            const auto [report, statistics] = profile(bench, family, options, platform);
            const double rate = static_cast<double>(report.paths.tracked) / statistics.tracking_seconds;
            if (first_rate == 0) first_rate = rate;
            rows.push_back({{"system", family.name},
                            {"back_end", name},
                            {"ms", 1e3 * statistics.tracking_seconds},
                            {"paths/s", rate},
                            {"times_first", rate / first_rate}});
        };
        for (const auto set :
             {InstructionSet::scalar, InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
            if (is_supported(set))
                add(traits(set).name, {.backend = Backend::cpu, .threads = 1}, {.instruction_set = set});
        }
        for (const Device& device : find_devices().usable) {
            add(device.name + ", interpreted", {.devices = {device.index}}, {.kernel = KernelChoice::interpreted});
            add(device.name + ", generated", {.devices = {device.index}}, {.kernel = KernelChoice::generated});
        }
    }
    bench.sheet.add("back_ends", "The tracking loop on one thread, or on one device by CUDA events", rows);

    rows = Json::array();
    for (const Family& family :
         bench.is_quick ? std::vector{katsura(4)} : std::vector{cover_quadratic(8), katsura(12), katsura(14)}) {
        const auto loop = [&](int threads) {
            return profile_once(bench, family, {.backend = Backend::cpu, .threads = threads}, {})
                .statistics.tracking_seconds;
        };
        const auto whole = [&](int threads) {
            return time_solve(bench, family, solve_command(bench, family, threads), 1);
        };
        rows.push_back({{"system", family.name},
                        {"threads", bench.threads},
                        {"tracking_loop", measure_scaling(run_count(bench), bench.threads, loop).speed_up},
                        {"whole_process", measure_scaling(run_count(bench), bench.threads, whole).speed_up}});
    }
    bench.sheet.add("threads", "How many times as fast as one thread", rows);
}

}  // namespace pathwarp::bench
