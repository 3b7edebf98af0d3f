#include "io/component_output.hpp"

#include <fmt/ranges.h>

#include <algorithm>

namespace pathwarp {
namespace {

Json complex_rows(const std::vector<std::vector<std::complex<double>>>& rows) {
    Json all = Json::array();
    for (const std::vector<std::complex<double>>& row : rows) {
        Json& numbers = all.emplace_back(Json::array());
        for (const std::complex<double> x : row) numbers.push_back({x.real() + 0.0, x.imag() + 0.0});
    }
    return all;
}

std::string kind_of(const Component& component) {
    return fmt::format("dimension {}, degree {}, multiplicity {}{}", component.dimension, component.degree,
                       component.multiplicity, component.confirmed ? "" : ", not confirmed");
}

}  // namespace

Json to_json(const std::vector<Component>& components) {
    Json list = Json::array();
    for (const Component& component : components) {
        list.push_back({{"dimension", component.dimension},
                        {"degree", component.degree},
                        {"multiplicity", component.multiplicity},
                        {"confirmed", component.confirmed},
                        {"witness_points", complex_rows(component.witness_points)},
                        {"slice", complex_rows(component.slice)}});
    }
    return list;
}

std::string describe(const std::vector<Component>& components, const std::vector<std::string>& variables) {
    std::string text = fmt::format("{} of dimension 1 or more, in the unknowns {}\n",
                                   counted(components.size(), "irreducible component"), fmt::join(variables, " "));
    for (auto next = components.begin(); next != components.end();) {
        const std::string kind = kind_of(*next);
        const auto end =
            std::find_if(next, components.end(), [&](const Component& other) { return kind_of(other) != kind; });
        text += fmt::format("  {} of {}\n", end - next, kind);
        next = end;
    }
    return text;
}

}  // namespace pathwarp
