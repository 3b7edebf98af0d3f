// The moments of a sum of normal, Laplace and exponential densities.
#pragma once

#include <memory>

#include "chain/density.hpp"

namespace pathwarp {

enum class Shape { normal, laplace, exponential };

/// Minus the logarithm of a shape at the standardised distance z >= 0, against its peak.
inline double decay(Shape shape, double z) { return shape == Shape::normal ? z * z / 2 : z; }

/// A scaled component. Its scale and peak are rounded to nearest, and so is its location, unless it is an
/// exponential: that is rounded up, so that the model has no mass before the jump.
struct MixturePart {
    Shape shape;
    double location;
    double scale;
    double peak;
    /// The model is zero beyond this many scales from the location.
    double reach;
};

/// No scale may be below this, so that a step of the quadrature spans many doubles.
constexpr double kNarrowestScale = 1e-12;

std::shared_ptr<const Density> make_mixture_density(std::vector<MixturePart> parts);

}  // namespace pathwarp
