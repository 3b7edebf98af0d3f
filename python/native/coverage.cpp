#include "jobs.hpp"
#include "spelling.hpp"

namespace pathwarp::python {
namespace {

CoverageProblem problem_of(nb::handle problem) {
    return {.density = field<std::string>(problem, "density"),
            .interval = field<std::array<double, 2>>(problem, "interval"),
            .vehicles = field<int>(problem, "vehicles"),
            .cost = field<std::string>(problem, "cost"),
            .table = {vector_of(problem.attr("table_positions")), vector_of(problem.attr("table_weights")),
                      field<bool>(problem, "is_histogram")},
            .samples = {vector_of(problem.attr("samples")), vector_of(problem.attr("weights"))},
            .ring = field<bool>(problem, "ring"),
            .fixed = field<std::vector<double>>(problem, "fixed"),
            .exact_interval = field<std::array<std::string, 2>>(problem, "exact_interval"),
            .exact_fixed = field<std::vector<std::string>>(problem, "exact_fixed")};
}

nb::object fields_of(const CriticalPoint& point) {
    return fields("positions"_a = array_of(point.positions), "cost"_a = point.cost, "kind"_a = spelling_of(point.kind));
}

nb::object fields_of(const Descent& descent) {
    return fields(**fields_of(descent.end), "iterations"_a = descent.iterations, "converged"_a = descent.converged);
}

nb::object fields_of(const LloydOutcome& outcome) {
    return fields(**fields_of(outcome.descent), "starts"_a = outcome.starts, "excess"_a = outcome.excess);
}

template <class Item>
nb::list list_of(const std::vector<Item>& items) {
    nb::list list;
    for (const Item& item : items) list.append(fields_of(item));
    return list;
}

nb::object fields_of(const std::optional<LloydSurvey>& survey) {
    if (!survey) return nb::none();
    return fields("starts"_a = survey->starts, "misses"_a = survey->misses, "outcomes"_a = list_of(survey->outcomes),
                  "symmetric"_a = fields_of(survey->symmetric));
}

template <class Integer>
nb::object indices_or_none(const std::vector<Integer>& values) {
    return values.empty() ? nb::none() : array_of(std::vector<std::int64_t>(values.begin(), values.end()));
}

nb::object fields_of(const Coverage& coverage) {
    std::vector<double> minimizers;
    for (const std::vector<double>& tie : coverage.minimizers)
        minimizers.insert(minimizers.end(), tie.begin(), tie.end());
    return fields("positions"_a = array_of(coverage.positions),
                  "cost"_a = coverage.positions.empty() ? NAN : coverage.cost, "lower_bound"_a = coverage.lower_bound,
                  "minimizers"_a =
                      array_as<double>(std::move(minimizers), {coverage.minimizers.size(), coverage.positions.size()}),
                  "boundaries"_a = array_of(coverage.boundaries), "masses"_a = array_of(coverage.masses),
                  "labels"_a = indices_or_none(coverage.labels),
                  "sample_counts"_a = indices_or_none(coverage.sample_counts),
                  "mean_squared_error"_a = coverage.mean_squared_error,
                  "signal_to_noise_db"_a = coverage.signal_to_noise_db, "method"_a = spelling_of(coverage.method),
                  "critical_points"_a = list_of(coverage.critical_points), "lloyd"_a = fields_of(coverage.lloyd),
                  "warnings"_a = messages_of(coverage.warnings), "report"_a = fields_of_report(coverage.report));
}

LloydOutcome outcome_of(nb::handle outcome) {
    const CriticalPoint end{vector_of(outcome.attr("positions")), field<double>(outcome, "cost"),
                            spelled<CriticalKind>(field<std::string>(outcome, "kind"), "kind")};
    return {{end}, field<int>(outcome, "starts"), field<double>(outcome, "excess")};
}

/// Takes back what a plot shows.
Coverage drawn_part_of(nb::handle result) {
    Coverage coverage;
    coverage.positions = vector_of(result.attr("positions"));
    coverage.cost = field<double>(result, "cost");
    coverage.boundaries = vector_of(result.attr("boundaries"));
    for (const nb::handle tie : result.attr("minimizers")) coverage.minimizers.push_back(vector_of(tie));
    coverage.report.doubts = field<std::vector<std::string>>(result.attr("report"), "doubts");
    if (const nb::object survey = result.attr("lloyd"); !survey.is_none()) {
        coverage.lloyd = {
            field<int>(survey, "starts"), field<int>(survey, "misses"), {}, outcome_of(survey.attr("symmetric"))};
        for (const nb::handle outcome : survey.attr("outcomes"))
            coverage.lloyd->outcomes.push_back(outcome_of(outcome));
    }
    return coverage;
}

nb::object run_cover(nb::handle given, const Control& control) {
    const CoverageProblem problem = problem_of(given);
    return fields_of(without_gil([&] { return cover(problem, control.options()); }));
}

nb::object run_lloyd(nb::handle given, const std::vector<double>& start, const Control& control) {
    const CoverageProblem problem = problem_of(given);
    const std::optional<Descent> descent =
        without_gil([&] { return lloyd_until(problem, start, *control.options().cancel); });
    if (!descent) return nb::none();
    return fields(**fields_of(*descent), "warnings"_a = messages_of(descent->warnings));
}

std::string run_plot(nb::handle given, nb::handle result, const std::string& caption) {
    const CoverageProblem problem = problem_of(given);
    const Coverage coverage = drawn_part_of(result);
    return without_gil([&] { return plot(problem, coverage, caption); });
}

nb::object place_each(const CoverageSolver& solver, const HostArray<double>& coefficients) {
    Placements found = without_gil([&] { return solver.solve(span_of(coefficients)); });
    const std::size_t count = found.costs.size();
    return fields("positions"_a = array_of(std::move(found.positions)), "costs"_a = array_of(std::move(found.costs)),
                  "statuses"_a = array_as<int>(std::move(found.statuses), {count}),
                  "report"_a = fields_of_report(found.report));
}

}  // namespace

void bind_coverage(nb::module_& module) {
    module.def("cover", run_cover).def("lloyd", run_lloyd).def("plot", run_plot);
    nb::class_<CoverageFamily>(module, "CoverageFamily").def(nb::init<int, std::array<double, 2>, int, std::string>());
    nb::class_<CoverageSolver>(module, "CoverageSolver")
        .def(
            "__init__",
            [](CoverageSolver* self, const CoverageFamily& family, const Control& control) {
                without_gil([&] { new (self) CoverageSolver(family, control.options()); });
            },
            nb::keep_alive<1, 3>())
        .def("solve", place_each);
}

}  // namespace pathwarp::python
