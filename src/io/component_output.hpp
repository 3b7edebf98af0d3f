// Curves and surfaces as text and as JSON.
#pragma once

#include "io/report_output.hpp"
#include "pathwarp/components.hpp"

namespace pathwarp {

Json to_json(const std::vector<Component>& components);

/// Components that are alike share a line.
std::string describe(const std::vector<Component>& components, const std::vector<std::string>& variables);

}  // namespace pathwarp
