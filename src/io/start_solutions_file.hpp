// Saves and reads the generic instance of a family. docs/families.md describes the format.
#pragma once

#include "family/parameter_family.hpp"

namespace pathwarp {

/// `system` is the one that the user gave, in which no constant is free.
std::string encode_start_solutions(const StartSolutions& start, const PolynomialSystem& system);

/// The system may list its unknowns, parameters and equations in another order than the one that was saved. Throws an
/// InputError, with `title`, if the bytes are damaged, are of a later version, or belong to another system.
StartSolutions decode_start_solutions(std::string_view bytes, const PolynomialSystem& system, const std::string& title);

}  // namespace pathwarp
