#include <filesystem>
#include <set>

#include "cli/terminal.hpp"

#include "io/coverage_output.hpp"
#include "io/density_table.hpp"
#include "io/plot.hpp"
#include "io/solution_output.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

CoverageModel read_model(const ProblemArguments& problem, int vehicles, const Platform& platform) {
    WrittenProblem written{problem.density, std::nullopt, problem.interval, vehicles, problem.cost};
    if (!problem.density_file.empty()) {
        written.table = read_density_table(read_shared_file(problem.density_file, platform),
                                           title_of(problem.density_file), problem.is_histogram);
    } else if (problem.density.empty()) {
        throw InputError("--density or --density-file is required");
    } else if (problem.interval.empty()) {
        throw InputError("--interval is required with --density");
    }
    return read_problem(written);
}

/// An output must not replace the input or the other output.
void check_outputs(const CoverArguments& arguments, const Options& options) {
    std::set<std::filesystem::path> taken;
    for (const std::string* path :
         {&arguments.problem.density_file, &arguments.plot, &arguments.csv, &options.checkpoint}) {
        if (path->empty() || *path == "-") continue;
        if (path != &arguments.problem.density_file) check_writable(*path);
        std::error_code ignored;
        if (!taken.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(*path), ignored)).second) {
            throw InputError(*path + " is named twice, and would be overwritten");
        }
    }
}

std::string caption(const CoverArguments& arguments) {
    const std::string cost = arguments.problem.cost == "s" ? "" : ", cost " + arguments.problem.cost;
    return counted(arguments.vehicles, "vehicle") + " on the density " + arguments.problem.density +
           arguments.problem.density_file + cost;
}

}  // namespace

int run_cover(const CoverArguments& arguments, const RunArguments& how, const OutputArguments& output) {
    const CoverageModel model = read_model(arguments.problem, arguments.vehicles, how.platform);
    const CoverageExtras extras{arguments.all, arguments.lloyd ? std::optional(arguments.lloyd_starts) : std::nullopt};
    const bool is_chain = method_for(model, extras, how.options) == Method::chain;
    if (is_chain && !how.platform.is_leader()) return kComplete;
    if (is_chain && !how.options.checkpoint.empty())
        warn("the chain method is quick, and writes no checkpoint", output);
    if (how.platform.is_leader()) check_outputs(arguments, how.options);
    if (output.json && arguments.csv == "-")
        throw InputError("JSON and the table of cells cannot both go to standard output");
    ProgressBar bar(output);
    const auto [coverage, candidates, survey] = study_coverage(model, extras, bar.attach(how), how.platform);
    if (!how.platform.is_leader()) return kComplete;
    bar.clear();

    if (output.json) {
        Json document = new_document();
        add_coverage(document, coverage);
        if (survey) document["lloyd"] = to_json(*survey);
        if (arguments.all) document["counts"] = count_fields(candidates);
        arguments.all ? print(document, candidates, how) : print(document);
    } else if (arguments.csv == "-") {
        print(cells_csv(coverage));
    } else {
        print(describe(coverage) + (arguments.all ? describe(candidates) : "") + describe(coverage.report) +
              (survey ? describe(*survey) : ""));
    }
    if (!arguments.plot.empty() && !coverage.positions.empty()) {
        write_file(arguments.plot, plot_svg(model, coverage, survey ? &*survey : nullptr, caption(arguments)));
    }
    if (!arguments.csv.empty() && arguments.csv != "-" && !coverage.positions.empty())
        write_file(arguments.csv, cells_csv(coverage));
    return exit_status(coverage.report, output);
}

int run_lloyd(const LloydArguments& arguments, const OutputArguments& output) {
    const CoverageModel model = read_model(arguments.problem, static_cast<int>(arguments.start.size()), {});
    const Descent descent = descend_from(model, arguments.start);
    if (output.json) {
        Json document = new_document();
        document.update(to_json(descent));
        print(document);
    } else {
        print(describe(descent));
    }
    if (!descent.converged) warn("the descent had not settled when it reached its limit of iterations", output);
    return descent.converged ? kComplete : kIncomplete;
}

}  // namespace pathwarp
