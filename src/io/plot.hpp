// Draws a placement over its density or its samples, as SVG.
#pragma once

#include "coverage/model.hpp"

namespace pathwarp {

/// `caption` may be any text.
std::string plot_svg(const CoverageModel& model, const Coverage& coverage, const std::string& caption);

}  // namespace pathwarp
