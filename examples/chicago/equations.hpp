// The Chicago problem: three calibrated cameras see three points, and lines through the first two of those.
#pragma once

#include <pathwarp/system.hpp>

namespace chicago {

constexpr int kViews = 3;
constexpr int kPoints = 3;
constexpr int kLines = 2;

/// For each view, the parameters are (x, y) for each point and then the direction (u, w) of each line, in the image.
constexpr int kParametersOfView = 2 * (kPoints + kLines);
constexpr int kParameters = kViews * kParametersOfView;

/// Image coordinates are typically 0.2, and the parts of a unit direction 0.7.
constexpr double typical_magnitude(int parameter) { return parameter % kParametersOfView < 2 * kPoints ? 0.2 : 0.7; }

/// The unknowns are the Cayley vectors of the second and third view, and then for each view the points' depths.
/// Images fix no scale, so the very first depth is 1, and no unknown.
constexpr int kFirstDepth = 3 * (kViews - 1);
constexpr int kUnknowns = kFirstDepth + kViews * kPoints - 1;

/// It has 312 poses, and 16 regular roots with 1 + r.r = 0, which are never real.
pathwarp::System equations();

}  // namespace chicago
