#include "algebra/parser.hpp"
#include "cli/terminal.hpp"
#include "coverage/cover.hpp"
#include "io/coverage_output.hpp"
#include "io/plot.hpp"
#include "io/solution_output.hpp"
#include "io/text_file.hpp"

namespace pathwarp {
namespace {

CoverageModel read_model(const ProblemArguments& problem, int vehicles) {
    return make_model(problem.density, parse_interval(problem.interval.at(0), problem.interval.at(1)), vehicles,
                      problem.cost);
}

std::string caption(const CoverArguments& arguments) {
    const std::string cost = arguments.problem.cost == "s" ? "" : ", cost " + arguments.problem.cost;
    return counted(arguments.vehicles, "vehicle") + " on the density " + arguments.problem.density + cost;
}

}  // namespace

int run_cover(const CoverArguments& arguments, const RunArguments& how, const OutputArguments& output) {
    const CoverageModel model = read_model(arguments.problem, arguments.vehicles);
    if (!arguments.plot.empty()) check_writable(arguments.plot);
    ProgressBar bar(output);
    Run run(bar.attach(how.options), how.tuning);
    AllCandidates found =
        arguments.all ? find_all_candidates(model, run) : AllCandidates{cover_by_homotopy(model, run), {}};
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
        print((arguments.all ? dump_with(document, "solutions", json_list(found.candidates)) : dump(document)) + "\n");
    } else {
        print(describe(coverage) + (arguments.all ? describe(found.candidates) : "") + describe(coverage.report) +
              (survey ? describe(*survey) : ""));
    }
    if (!arguments.plot.empty() && !coverage.positions.empty()) {
        write_file(arguments.plot, plot_svg(model, coverage, survey ? &*survey : nullptr, caption(arguments)));
    }
    return exit_status(coverage.report, output);
}

int run_lloyd(const LloydArguments& arguments, const OutputArguments& output) {
    std::vector<Rational> start;
    for (const std::string& position : arguments.start) start.push_back(parse_constant(position, "start"));
    const Descent descent = descend(read_model(arguments.problem, static_cast<int>(start.size())), start);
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
