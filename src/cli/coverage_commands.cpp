#include <filesystem>
#include <set>

#include "algebra/parser.hpp"
#include "cli/terminal.hpp"
#include "coverage/cover.hpp"
#include "io/coverage_output.hpp"
#include "io/density_table.hpp"
#include "io/plot.hpp"
#include "io/solution_output.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

CoverageModel read_model(const ProblemArguments& problem, int vehicles, Ranks* ranks) {
    std::optional<Domain> domain;
    if (!problem.interval.empty()) domain = parse_domain(problem.interval.at(0), problem.interval.at(1));
    if (!problem.density_file.empty()) {
        const Segments table = read_density_table(read_shared_file(problem.density_file, ranks),
                                                  title_of(problem.density_file), problem.is_histogram);
        return make_model(table, domain, vehicles, problem.cost);
    }
    if (problem.density.empty()) throw InputError("--density or --density-file is required");
    if (!domain) throw InputError("--interval is required with --density");
    return make_model(problem.density, *domain, vehicles, problem.cost);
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
    const CoverageModel model = read_model(arguments.problem, arguments.vehicles, how.platform.ranks);
    const bool is_chain = choose_method(model, how.options, arguments.all) == Method::chain;
    if (is_chain && !is_leader(how.platform.ranks)) return kComplete;
    if (is_chain && !how.options.checkpoint.empty())
        warn("the chain method is quick, and writes no checkpoint", output);
    if (is_leader(how.platform.ranks)) check_outputs(arguments, how.options);
    if (output.json && arguments.csv == "-")
        throw InputError("JSON and the table of cells cannot both go to standard output");
    ProgressBar bar(output);
    Run run(bar.attach(how), how.platform);
    AllCandidates found = arguments.all ? find_all_candidates(model, run) : AllCandidates{cover(model, run), {}};
    if (!run.is_leader()) return kComplete;
    Coverage& coverage = found.coverage;
    std::optional<LloydSurvey> survey;
    if (arguments.lloyd && !coverage.positions.empty() && !run.is_cancelled()) {
        survey = run.execute([&] { return survey_lloyd(model, coverage.cost, arguments.lloyd_starts, run); });
        coverage.report = run.report;
    }
    bar.clear();

    if (output.json) {
        Json document = new_document();
        add_coverage(document, coverage);
        if (survey) document["lloyd"] = to_json(*survey);
        if (arguments.all) document["counts"] = count_fields(found.candidates);
        arguments.all ? print(document, found.candidates, run) : print(document);
    } else if (arguments.csv == "-") {
        print(cells_csv(coverage));
    } else {
        print(describe(coverage) + (arguments.all ? describe(found.candidates) : "") + describe(coverage.report) +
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
    std::vector<Rational> start;
    for (const std::string& position : arguments.start) start.push_back(parse_constant(position, "start"));
    const Descent descent = descend(read_model(arguments.problem, static_cast<int>(start.size()), nullptr), start);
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
