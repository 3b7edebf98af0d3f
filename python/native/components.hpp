// Curves and surfaces of solutions, and their queries.
#pragma once

#include "conversion.hpp"

namespace pathwarp::python {

nb::list fields_of_components(const std::vector<Component>& components);

void bind_components(nb::module_& module);

}  // namespace pathwarp::python
