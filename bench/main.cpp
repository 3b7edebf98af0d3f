#include <CLI/CLI.hpp>
#include <iostream>

#include "bench/process.hpp"
#include "bench/sections.hpp"
#include "bench/sheet.hpp"
#include "io/text_file.hpp"

namespace pathwarp::bench {
namespace {

int run(int count, char** arguments) {
    using Section = std::pair<std::string, void (*)(const Bench&)>;
    const std::vector<Section> sections{{"systems", measure_systems},
                                        {"deficient", measure_deficient_systems},
                                        {"components", measure_components},
                                        {"families", measure_families},
                                        {"back-ends", measure_back_ends},
                                        {"coverage", measure_coverage},
                                        {"start-systems", measure_start_systems},
                                        {"batches", measure_batches},
                                        {"chain", measure_chain},
                                        {"samples", measure_samples},
                                        {"ranks", measure_ranks},
                                        {"host-share", measure_host_share}};
    Sheet sheet;
    const Runner runner;
    Bench bench{sheet, runner, 2, false, true};
    std::vector<std::string> chosen;
    std::string json_path;
    CLI::App app("Measures pathwarp, beside the peers that are installed.", "pathwarp-bench");
    app.add_option("sections", chosen, "All by default")->check(CLI::IsMember(sections));
    app.add_option("--threads", bench.threads, "For pathwarp and phc; 2 by default")->check(CLI::PositiveNumber);
    app.add_option("--json", json_path, "Write the JSON to this file, and not after the tables");
    app.add_flag("--quick", bench.is_quick, "Small sizes and no peers, which only shows that the benchmark works");
    app.add_flag("!--no-peers", bench.runs_peers, "Leave out phc and Ckmeans");
    CLI11_PARSE(app, count, arguments);
    bench.runs_peers = bench.runs_peers && !bench.is_quick;
    if (!json_path.empty()) check_writable(json_path);

    for (const auto& [name, measure] : sections) {
        if (chosen.empty() || std::find(chosen.begin(), chosen.end(), name) != chosen.end()) measure(bench);
    }
    if (json_path.empty()) {
        std::cout << '\n' << dump(sheet.document()) << '\n';
    } else {
        write_file(json_path, dump(sheet.document()) + '\n');
    }
    return sheet.is_right() ? 0 : 1;
}

}  // namespace
}  // namespace pathwarp::bench

int main(int count, char** arguments) try {
    return pathwarp::bench::run(count, arguments);
} catch (const std::exception& error) {
    std::fprintf(stderr, "pathwarp-bench: %s\n", error.what());
    return 1;
}
