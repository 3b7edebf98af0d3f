// Reads a polynomial system in PHCpack's format, in Bertini's, or with one equation a line.
#pragma once

#include <string_view>

#include "algebra/system.hpp"

namespace pathwarp {

/// Tells the encoding and the format by itself. Those of `parameters` that occur in the system become its parameters.
/// Throws an InputError that calls the text `title`.
PolynomialSystem read_system(std::string_view bytes, const std::string& title,
                             const std::vector<std::string>& parameters = {});

}  // namespace pathwarp
