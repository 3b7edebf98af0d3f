// A polynomial system as its author wrote it.
#pragma once

#include <string>

#include "algebra/expression.hpp"

namespace pathwarp {

using VariableGroups = std::vector<std::vector<int>>;

/// The equations' variables are the unknowns, followed by the parameters.
struct PolynomialSystem {
    int size() const { return static_cast<int>(variables.size()); }

    std::vector<std::string> variables;
    std::vector<std::string> parameters;
    std::vector<Formula> equations;
    /// A partition of the unknowns, if the author gave one.
    VariableGroups groups;
    std::vector<std::string> warnings;
};

}  // namespace pathwarp
