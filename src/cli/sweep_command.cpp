#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/terminal.hpp"

#include "io/solution_output.hpp"
#include "io/system_reader.hpp"
#include "io/table.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

std::vector<std::string> column_names(const Table& table) {
    std::vector<std::string> names = table.header();
    std::erase(names, "");
    if (names.empty()) throw InputError(table.title() + " needs a header that names the parameters");
    if (names.size() > limits::kParameters) {
        throw InputError(fmt::format("{} has more columns than the limit of {}", table.title(), limits::kParameters));
    }
    std::vector<std::string> distinct;
    for (const std::string& name : names) {
        if (std::find(distinct.begin(), distinct.end(), name) == distinct.end()) distinct.push_back(name);
    }
    return distinct;
}

std::vector<std::size_t> parameter_columns(const Table& table, const PolynomialSystem& system,
                                           const OutputArguments& output) {
    const std::vector<std::string>& header = table.header();
    if (system.own_parameters().empty()) {
        throw InputError(fmt::format("no column of {} is named like a variable of the system, in the same case: {}",
                                     table.title(), fmt::join(header, ", ")));
    }
    if (system.equations.size() < system.variables.size()) {
        throw InputError(fmt::format("{} leaves more unknowns than equations: {}; is a column missing?", table.title(),
                                     fmt::join(system.own_variables(), " ")));
    }
    std::vector<std::size_t> columns;
    for (const std::string& name : system.own_parameters()) {
        if (std::count(header.begin(), header.end(), name) > 1)
            throw InputError(fmt::format("{} has two columns named {}", table.title(), name));
        columns.push_back(std::find(header.begin(), header.end(), name) - header.begin());
    }
    for (std::size_t k = 0; k < header.size(); ++k) {
        if (!header[k].empty() && std::find(columns.begin(), columns.end(), k) == columns.end()) {
            warn(fmt::format("the column {} is ignored, because the system has no such name", header[k]), output);
        }
    }
    return columns;
}

}  // namespace

int run_sweep(const SolveArguments& arguments, const RunArguments& how, const OutputArguments& output) {
    if (arguments.file == "-" && arguments.parameters == "-")
        throw InputError("the system and the table cannot both be standard input");
    const Table table(read_shared_file(arguments.parameters, how.platform), title_of(arguments.parameters), 1);
    const PolynomialSystem system =
        read_system(read_shared_file(arguments.file, how.platform), title_of(arguments.file), column_names(table));
    for (const std::string& warning : system.warnings) warn(warning, output);
    const std::vector<ExactPoint> instances = table.numbers(parameter_columns(table, system, output));

    ProgressBar bar(output);
    const Sweep found = solve_table(system, instances, bar.attach(how), how.platform);
    if (!how.platform.is_leader()) return kComplete;
    bar.clear();
    const auto short_count = std::count_if(found.instances.begin(), found.instances.end(),
                                           [](const Instance& next) { return next.complete && next.missing > 0; });
    if (short_count > 0) {
        warn(fmt::format("{} of {} instances have fewer than the generic {} roots", short_count, instances.size(),
                         found.generic_roots),
             output);
    }
    const auto partial_count = std::ranges::count_if(found.instances, &Instance::regular_only);
    if (partial_count > 0) {
        warn(fmt::format(
                 "in {} of {} instances only the regular roots are listed; singular roots and curves are left aside",
                 partial_count, instances.size()),
             output);
    }
    if (output.json) {
        Json document = new_document();
        add_report(document, found.report);
        document["variables"] = system.own_variables();
        document["parameters"] = system.own_parameters();
        document["generic_roots"] = found.generic_roots;
        document["regular_only"] = partial_count > 0;
        print(document, found.instances, how);
    } else {
        print(describe(found.instances, system.own_variables()) + describe(found.report));
    }
    return exit_status(found.report, output);
}

}  // namespace pathwarp
