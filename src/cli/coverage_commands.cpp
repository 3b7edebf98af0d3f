#include <fmt/format.h>

#include <algorithm>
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

struct ReadProblem {
    CoverageModel model;
    /// These are set if there was a table, and the lines if it had samples.
    std::optional<ColumnChoice> columns;
    std::vector<std::uint32_t> lines;
};

const std::string& table_path(const ProblemArguments& problem) {
    return problem.samples_file.empty() ? problem.density_file : problem.samples_file;
}

/// Returns the warnings. The file's text is freed before the model is made.
std::vector<std::string> read_table(const ProblemArguments& problem, const Platform& platform, WrittenProblem& written,
                                    ReadProblem& read) {
    const bool has_samples = !problem.samples_file.empty();
    const std::size_t most_bytes = has_samples ? limits::kSampleFileBytes : limits::kFileBytes;
    const Table table(read_shared_file(table_path(problem), platform, most_bytes), title_of(table_path(problem)),
                      has_samples ? 1 : 2, most_bytes);
    const TableKind kind = has_samples            ? TableKind::samples
                           : problem.is_histogram ? TableKind::histogram
                                                  : TableKind::joined;
    const ColumnChoice& choice = read.columns.emplace(choose_columns(table, kind, problem.columns));
    std::vector<std::string> warnings;
    if (choice.is_guess)
        warnings.push_back(
            fmt::format("by their order alone, it takes {}; --columns chooses otherwise", describe(choice)));
    if (has_samples) {
        SampleTable samples = read_sample_table(table, choice);
        written.density = std::move(samples.rows);
        read.lines = std::move(samples.lines);
        return warnings;
    }
    DensityRows rows = read_density_table(table, choice);
    written.density = std::move(rows.density);
    if (rows.has_equal_weights)
        warnings.push_back(fmt::format(
            "the weights of {} are all equal; if its rows are observations, use --samples instead", table.title()));
    return warnings;
}

ReadProblem read_model(const ProblemArguments& problem, int vehicles, const RunArguments& how) {
    if (problem.density.empty() && table_path(problem).empty())
        throw InputError("--density, --density-file or --samples is required");
    WrittenProblem written{problem.density, problem.interval, vehicles, problem.cost, problem.is_ring, problem.fixed};
    ReadProblem read;
    std::vector<std::string> warnings;
    if (problem.density.empty()) warnings = read_table(problem, how.platform, written, read);
    read.model = read_problem(std::move(written), how.options.threads);
    read.model.warnings.insert(read.model.warnings.begin(), warnings.begin(), warnings.end());
    return read;
}

std::string columns_line(const ReadProblem& read) {
    return read.columns ? "columns  " + describe(*read.columns) + "\n" : "";
}

/// An output must not replace the input or the other output.
void check_outputs(const CoverArguments& arguments, const Options& options) {
    std::set<std::filesystem::path> taken;
    for (const std::string* path :
         {&table_path(arguments.problem), &arguments.plot, &arguments.csv, &arguments.labels, &options.checkpoint}) {
        if (path->empty() || *path == "-") continue;
        if (path != &table_path(arguments.problem)) check_writable(*path);
        std::error_code ignored;
        if (!taken.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(*path), ignored)).second) {
            throw InputError(*path + " is named twice, and would be overwritten");
        }
    }
}

std::string caption(const CoverArguments& arguments) {
    const std::string cost = arguments.problem.cost == "s" ? "" : ", cost " + arguments.problem.cost;
    const ProblemArguments& problem = arguments.problem;
    return fmt::format("{} on the {} {}{}{}{}", counted(arguments.vehicles, "vehicle"),
                       problem.samples_file.empty() ? "density" : "samples", problem.density,
                       table_path(problem).empty() ? "" : title_of(table_path(problem)),
                       problem.is_ring ? ", on a ring" : "", cost);
}

}  // namespace

int run_cover(const CoverArguments& arguments, const RunArguments& how, const OutputArguments& output) {
    const ReadProblem read = read_model(arguments.problem, arguments.vehicles, how);
    const CoverageModel& model = read.model;
    const CoverageExtras extras{arguments.all};
    const bool is_chain = method_for(model, extras, how.options) == Method::chain;
    if (is_chain && !how.platform.is_leader()) return kComplete;
    if (is_chain && !how.options.checkpoint.empty())
        warn("the chain method is quick, and writes no checkpoint", output);
    if (how.platform.is_leader()) check_outputs(arguments, how.options);
    if (std::ranges::count(std::array{output.json, arguments.csv == "-", arguments.labels == "-"}, true) > 1)
        throw InputError("only one of JSON, the table of cells and the labels can go to standard output");
    ProgressBar bar(output, is_chain || arguments.lloyd ? "steps" : "paths");
    Options options = bar.attach(how);
    if (arguments.lloyd) options.lloyd_starts = arguments.lloyd_starts;
    const auto [coverage, candidates] = study_coverage(model, extras, options, how.platform);
    const std::optional<LloydSurvey>& survey = coverage.lloyd;
    if (!how.platform.is_leader()) return kComplete;
    bar.clear();
    for (const std::string& warning : coverage.warnings) warn(warning, output);

    if (output.json) {
        Json document = new_document();
        add_coverage(document, coverage);
        if (read.columns) document["columns"] = to_json(*read.columns);
        if (survey) document["lloyd"] = to_json(*survey);
        if (arguments.all) document["counts"] = count_fields(candidates);
        arguments.all ? print(document, candidates, how) : print(document);
    } else if (arguments.csv == "-" || arguments.labels == "-") {
        if (read.columns && !read.columns->is_guess) warn("it takes " + describe(*read.columns), output);
        print(arguments.csv == "-" ? cells_csv(coverage) : labels_csv(read.lines, model.samples->rows, coverage));
    } else {
        print(columns_line(read) + describe(coverage) + (arguments.all ? describe(candidates) : "") +
              describe(coverage.report) + (survey ? describe(*survey) : ""));
    }
    if (!arguments.plot.empty() && !coverage.positions.empty()) {
        write_file(arguments.plot, plot_svg(model, coverage, caption(arguments)));
    }
    if (!arguments.csv.empty() && arguments.csv != "-" && !coverage.positions.empty())
        write_file(arguments.csv, cells_csv(coverage));
    if (!arguments.labels.empty() && arguments.labels != "-")
        write_file(arguments.labels, labels_csv(read.lines, model.samples->rows, coverage));
    return exit_status(coverage.report, output);
}

int run_lloyd(const LloydArguments& arguments, const OutputArguments& output) {
    const ReadProblem read =
        read_model(arguments.problem, static_cast<int>(arguments.start.size() + arguments.problem.fixed.size()), {});
    const Descent descent = descend_from(read.model, arguments.start);
    for (const std::string& warning : descent.warnings) warn(warning, output);
    if (output.json) {
        Json document = new_document();
        document.update(to_json(descent));
        if (read.columns) document["columns"] = to_json(*read.columns);
        print(document);
    } else {
        print((read.columns ? "columns     " + describe(*read.columns) + "\n" : "") + describe(descent));
    }
    if (!descent.converged) warn("the descent had not settled when it reached its limit of iterations", output);
    return descent.converged ? kComplete : kIncomplete;
}

}  // namespace pathwarp
