#include "cli/terminal.hpp"
#include "io/component_output.hpp"
#include "io/solution_output.hpp"
#include "io/system_reader.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

int print_root_counts(const PolynomialSystem& system, int threads, const OutputArguments& output) {
    const RootCounts counts = bound_roots(system, threads);
    Json document = new_document();
    document["variables"] = system.own_variables();
    document["root_counts"] = to_json(counts, system);
    output.json ? print(document) : print(describe(counts, system));
    return kComplete;
}

Json summary(const Solutions& found, const Options& options) {
    Json document = new_document();
    add_report(document, found.report);
    if (found.dimension) document["dimension"] = *found.dimension;
    document["variables"] = found.variables;
    document["counts"] = count_fields(found.counts);
    if (options.components) document["components"] = to_json(found.components);
    return document;
}

std::string text_of(const Solutions& found, const Options& options) {
    const std::string roots = describe(found.solutions, found.counts, found.variables);
    Report report = found.report;
    if (!options.components)
        return roots + describe_dimension(found.dimension) + describe(report, " --components describes it.");
    // The list takes the place of the announcement.
    if (!found.components.empty()) report.paths.non_isolated = 0;
    return roots + describe(found.components, found.variables) + describe_dimension(found.dimension) +
           describe(report) +
           (found.components.size() > 1
                ? "The grouping into components is numerical, by monodromy and the trace test.\n"
                : "");
}

}  // namespace

int run_solve(const SolveArguments& arguments, const RunArguments& how, const OutputArguments& output) {
    const PolynomialSystem system = read_system(read_shared_file(arguments.file, how.platform),
                                                title_of(arguments.file), {}, how.options.components);
    for (const std::string& warning : system.warnings) warn(warning, output);
    if (arguments.root_counts)
        return how.platform.is_leader() ? print_root_counts(system, how.options.threads, output) : kComplete;

    ProgressBar bar(output);
    const Solutions found = arguments.format == SolutionFormat::phcpack
                                ? solve_with_reciprocals(system, bar.attach(how), how.platform)
                                : solve(system, bar.attach(how), how.platform);
    if (!how.platform.is_leader()) return kComplete;
    bar.clear();
    if (output.json) {
        print(summary(found, how.options), found.solutions, how);
    } else if (arguments.format == SolutionFormat::phcpack) {
        print(phcpack_text(system, found.solutions));
    } else if (arguments.format == SolutionFormat::bertini) {
        print(bertini_text(found.solutions));
    } else {
        print(text_of(found, how.options));
    }
    return exit_status(
        found.report, output,
        how.options.components ? "" : "there is a curve or surface of solutions; --components describes it");
}

}  // namespace pathwarp
