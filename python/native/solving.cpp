#include <utility>

#include "components.hpp"
#include "jobs.hpp"

namespace pathwarp::python {
namespace {

using Values = HostArray<std::complex<double>>;

/// Gathers the roots of one instance after another, with an array for each of their members.
class RootColumns {
public:
    void add(const std::vector<Solution>& solutions, const SolutionCounts& counts) {
        for (const Solution& solution : solutions) {
            points_.insert(points_.end(), solution.point.begin(), solution.point.end());
            real_.push_back(solution.real ? 1 : 0);
            certified_.push_back(solution.certified ? 1 : 0);
            multiplicities_.push_back(solution.multiplicity);
            winding_numbers_.push_back(solution.winding_number);
            residuals_.push_back(solution.residual);
            conditions_.push_back(solution.condition);
            if (!solution.decimals.empty()) decimals_.push_back(solution.decimals);
        }
        counts_.insert(counts_.end(), {counts.complex, counts.real, counts.singular, counts.certified});
        offsets_.push_back(std::ssize(real_));
    }

    nb::object to_fields(std::size_t unknowns) && {
        const std::size_t roots = real_.size();
        const std::size_t instances = offsets_.size() - 1;
        const nb::object columns =
            fields("points"_a = array_as<std::complex<double>>(std::move(points_), {roots, unknowns}),
                   "real"_a = array_as<bool>(std::move(real_), {roots}),
                   "certified"_a = array_as<bool>(std::move(certified_), {roots}),
                   "multiplicities"_a = array_of(std::move(multiplicities_)),
                   "winding_numbers"_a = array_of(std::move(winding_numbers_)),
                   "residuals"_a = array_of(std::move(residuals_)), "conditions"_a = array_of(std::move(conditions_)));
        return fields("columns"_a = columns, "decimals"_a = decimals_, "offsets"_a = array_of(std::move(offsets_)),
                      "counts"_a = array_as<std::size_t>(std::move(counts_), {instances, 4}));
    }

private:
    std::vector<std::complex<double>> points_;
    std::vector<std::uint8_t> real_;
    std::vector<std::uint8_t> certified_;
    std::vector<std::int64_t> multiplicities_;
    std::vector<std::int64_t> winding_numbers_;
    std::vector<double> residuals_;
    std::vector<double> conditions_;
    std::vector<std::vector<std::array<std::string, 2>>> decimals_;
    std::vector<std::size_t> counts_;
    std::vector<std::int64_t> offsets_{0};
};

/// Gives one member of each instance.
template <class Number, class Member>
nb::object column_of(const Sweep& sweep, Member Instance::*member) {
    std::vector<std::conditional_t<std::is_same_v<Number, bool>, std::uint8_t, Number>> column;
    column.reserve(sweep.instances.size());
    for (const Instance& instance : sweep.instances) column.push_back(instance.*member);
    return array_as<Number>(std::move(column), {sweep.instances.size()});
}

/// `solve_all` gives a Sweep. Nothing is done for each root while the GIL is held, unless it has decimals.
template <class Solve>
nb::object run_sweep(std::size_t unknowns, const Solve& solve_all) {
    RootColumns roots;
    const Sweep sweep = without_gil([&] {
        Sweep found = solve_all();
        for (Instance& instance : found.instances) roots.add(std::exchange(instance.solutions, {}), instance.counts);
        return found;
    });
    const nb::object verdicts = fields("missing"_a = column_of<std::int64_t>(sweep, &Instance::missing),
                                       "complete"_a = column_of<bool>(sweep, &Instance::complete),
                                       "regular_only"_a = column_of<bool>(sweep, &Instance::regular_only),
                                       "retried"_a = column_of<bool>(sweep, &Instance::retried),
                                       "non_isolated"_a = column_of<bool>(sweep, &Instance::has_non_isolated));
    return fields("roots"_a = std::move(roots).to_fields(unknowns), "verdicts"_a = verdicts,
                  "generic_roots"_a = sweep.generic_roots, "report"_a = fields_of_report(sweep.report));
}

nb::object run_solve(const System& system, const Control& control) {
    RootColumns roots;
    const Solutions found = without_gil([&] {
        Solutions all = solve(system, control.options());
        roots.add(std::exchange(all.solutions, {}), all.counts);
        return all;
    });
    return fields("roots"_a = std::move(roots).to_fields(found.variables.size()), "dimension"_a = found.dimension,
                  "components"_a = fields_of_components(found.components), "warnings"_a = messages_of(found.warnings),
                  "report"_a = fields_of_report(found.report));
}

nb::object run_solve_each(const System& system, const Values& values, const Control& control) {
    return run_sweep(system.unknowns().size(), [&] { return solve_each(system, span_of(values), control.options()); });
}

System parse_bytes(const nb::bytes& bytes, const std::vector<std::string>& unknowns,
                   const std::vector<std::string>& parameters, const Control& control) {
    const std::string text(bytes.c_str(), bytes.size());
    return without_gil([&] { return System::parse_for(text, unknowns, parameters, control.options().components); });
}

}  // namespace

void bind_solving(nb::module_& module) {
    const nb::call_guard<ReleasedGil> releases_gil;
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
        .def("parameters", &System::parameters)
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
            return run_sweep(unknowns, [&] { return solver.solve(span_of(values)); });
        });
}

}  // namespace pathwarp::python
