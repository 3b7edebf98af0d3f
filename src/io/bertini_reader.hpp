// Reads Bertini's classic input format, once its comments are blank.
#pragma once

#include "io/system_builder.hpp"

namespace pathwarp {

/// Whether the text starts with one of the format's keywords.
bool is_bertini(const std::string& text);

PolynomialSystem read_bertini(const std::string& text, const std::string& title, SystemBuilder builder);

}  // namespace pathwarp
