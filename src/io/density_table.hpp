// Reads a density from a table of positions and weights, and writes the cells of a placement as one.
#pragma once

#include "coverage/tabulated.hpp"

namespace pathwarp {

/// A histogram may also have three columns: the two ends of a bin, and its weight. Throws an InputError.
Segments read_density_table(std::string_view bytes, const std::string& title, bool is_histogram);

std::string cells_csv(const Coverage& coverage);

}  // namespace pathwarp
