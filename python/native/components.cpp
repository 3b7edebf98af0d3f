#include "components.hpp"

#include "jobs.hpp"

namespace pathwarp::python {
namespace {

using Rows = std::vector<std::vector<std::complex<double>>>;

nb::object matrix_of(const Rows& rows, std::size_t columns) {
    std::vector<std::complex<double>> entries;
    for (const std::vector<std::complex<double>>& row : rows) entries.insert(entries.end(), row.begin(), row.end());
    return array_as<std::complex<double>>(std::move(entries), {rows.size(), columns});
}

std::size_t unknowns_of(const Component& component) { return component.witness_points.front().size(); }

nb::object run_sample(const Component& component, std::size_t count, const Control& control) {
    const ComponentSamples found = without_gil([&] { return sample(component, count, control.options()); });
    return fields("points"_a = matrix_of(found.points, unknowns_of(component)),
                  "report"_a = fields_of_report(found.report));
}

nb::object run_contains(const Component& component, const HostArray<std::complex<double>>& points, double tolerance,
                        const std::vector<double>& typical, const Control& control) {
    const Membership found =
        without_gil([&] { return contains(component, span_of(points), control.options(), tolerance, typical); });
    std::vector<std::uint8_t> flags(found.contained.begin(), found.contained.end());
    return fields("contained"_a = array_as<bool>(std::move(flags), {found.contained.size()}),
                  "report"_a = fields_of_report(found.report));
}

}  // namespace

nb::list fields_of_components(const std::vector<Component>& components) {
    nb::list all;
    for (const Component& component : components) {
        all.append(fields("dimension"_a = component.dimension, "degree"_a = component.degree,
                          "multiplicity"_a = component.multiplicity, "confirmed"_a = component.confirmed,
                          "witness_points"_a = matrix_of(component.witness_points, unknowns_of(component)),
                          "slice"_a = matrix_of(component.slice, unknowns_of(component) + 1),
                          "_native"_a = nb::cast(component, nb::rv_policy::copy)));
    }
    return all;
}

void bind_components(nb::module_& module) {
    nb::class_<Component>(module, "Component").def("sample", run_sample).def("contains", run_contains);
}

}  // namespace pathwarp::python
