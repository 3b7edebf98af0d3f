#include "jobs.hpp"

namespace pathwarp::python {
namespace {

using Values = HostArray<std::complex<double>>;

nb::object fields_of_roots(const std::vector<Solution>& solutions, const SolutionCounts& counts, std::size_t unknowns) {
    std::vector<std::complex<double>> points;
    points.reserve(solutions.size() * unknowns);
    nb::list decimals;
    for (const Solution& solution : solutions) {
        points.insert(points.end(), solution.point.begin(), solution.point.end());
        if (!solution.decimals.empty()) decimals.append(solution.decimals);
    }
    return fields("points"_a = array_as<std::complex<double>>(std::move(points), {solutions.size(), unknowns}),
                  "real"_a = column_of<bool>(solutions, &Solution::real),
                  "certified"_a = column_of<bool>(solutions, &Solution::certified),
                  "multiplicities"_a = column_of<std::int64_t>(solutions, &Solution::multiplicity),
                  "winding_numbers"_a = column_of<std::int64_t>(solutions, &Solution::winding_number),
                  "residuals"_a = column_of<double>(solutions, &Solution::residual),
                  "conditions"_a = column_of<double>(solutions, &Solution::condition), "decimals"_a = decimals,
                  "counts"_a = fields("complex"_a = counts.complex, "real"_a = counts.real,
                                      "singular"_a = counts.singular, "certified"_a = counts.certified));
}

nb::object fields_of_sweep(const Sweep& sweep, std::size_t unknowns) {
    nb::list instances;
    for (const Instance& instance : sweep.instances) {
        instances.append(fields(**fields_of_roots(instance.solutions, instance.counts, unknowns),
                                "missing"_a = instance.missing, "complete"_a = instance.complete,
                                "regular_only"_a = instance.regular_only, "retried"_a = instance.retried,
                                "non_isolated"_a = instance.has_non_isolated));
    }
    return fields("instances"_a = instances, "generic_roots"_a = sweep.generic_roots,
                  "report"_a = fields_of_report(sweep.report));
}

nb::object run_solve(const System& system, const Control& control) {
    const Solutions found = without_gil([&] { return solve(system, control.options()); });
    return fields(**fields_of_roots(found.solutions, found.counts, found.variables.size()),
                  "dimension"_a = found.dimension, "warnings"_a = messages_of(found.warnings),
                  "report"_a = fields_of_report(found.report));
}

nb::object run_solve_each(const System& system, const Values& values, const Control& control) {
    return fields_of_sweep(without_gil([&] { return solve_each(system, span_of(values), control.options()); }),
                           system.unknowns().size());
}

System parse_bytes(const nb::bytes& bytes, const std::vector<std::string>& parameters) {
    const std::string text(bytes.c_str(), bytes.size());
    return without_gil([&] { return System::parse(text, parameters); });
}

}  // namespace

void bind_solving(nb::module_& module) {
    const nb::call_guard<nb::gil_scoped_release> releases_gil;
    nb::class_<Expr>(module, "Expr")
        .def_static("exact", &Expr::exact)
        .def("__add__", [](const Expr& left, const Expr& right) { return left + right; })
        .def("__sub__", [](const Expr& left, const Expr& right) { return left - right; })
        .def("__mul__", [](const Expr& left, const Expr& right) { return left * right; })
        .def(
            "__pow__", [](const Expr& base, int exponent) { return pow(base, exponent); }, releases_gil);
    nb::class_<System>(module, "System")
        .def(nb::init<>())
        .def_static("parse", parse_bytes)
        .def("unknown", &System::unknown)
        .def("parameter", &System::parameter)
        .def("add_equation", &System::add_equation)
        .def("add_inequation", &System::add_inequation)
        .def("unknowns", &System::unknowns)
        .def("warnings", [](const System& system) { return messages_of(system.warnings()); });
    module.def("solve", run_solve).def("solve_each", run_solve_each);
    nb::class_<ParametricSolver>(module, "ParametricSolver")
        .def(
            "__init__",
            [](ParametricSolver* self, const System& system, const Control& control,
               const std::vector<double>& typical) {
                without_gil([&] { new (self) ParametricSolver(system, control.options(), typical); });
            },
            nb::keep_alive<1, 3>())
        .def("generic_roots", &ParametricSolver::generic_root_count)
        .def("solve", [](const ParametricSolver& solver, const Values& values, std::size_t unknowns) {
            return fields_of_sweep(without_gil([&] { return solver.solve(span_of(values)); }), unknowns);
        });
}

}  // namespace pathwarp::python
