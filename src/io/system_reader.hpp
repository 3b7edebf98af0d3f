// Reads a polynomial system in the format of PHCpack, Bertini or msolve, or as people and algebra systems write it.
#pragma once

#include <string_view>

#include "algebra/variable_table.hpp"

namespace pathwarp {

/// Tells the encoding and the format by itself. Those of `parameters` that occur in the system become its parameters.
/// Throws an InputError that calls the text `title`. The last argument is as in Vocabulary.
PolynomialSystem read_system(std::string_view bytes, const std::string& title,
                             const std::vector<std::string>& parameters = {}, bool expects_curves = false);

/// Does the same, but leaves the system open to more equations. Unless the text has the format of another solver, none
/// of `variables` is taken for a constant or a label.
SystemDraft read_draft(std::string_view bytes, const std::string& title, const std::vector<std::string>& parameters,
                       const std::vector<std::string>& variables, bool expects_curves = false);

}  // namespace pathwarp
