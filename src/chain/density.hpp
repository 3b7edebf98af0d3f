// A scaled density on [-1, 1] in double precision, whatever its kind.
#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "algebra/limits.hpp"

namespace pathwarp {

/// A rounding to a double changes a number by at most this share. The error bounds count in this unit, u.
constexpr double kRoundoff = 0x1p-53;

using Moments = std::array<double, 2 * limits::kCostDegree + 1>;

/// Each kind stands for one exact function, its model, and bounds its errors against that. The model is at most 1 in
/// size, up to a modest factor, and is nowhere negative.
class Density {
public:
    /// The k-th moment about a point that is not inside its stretch is off by at most the integral of
    /// |x - centre|^k (relative model(x) + absolute), apart from underflow.
    struct Accuracy {
        double relative = 0;
        double absolute = 0;
    };

    virtual ~Density() = default;

    /// The bounds hold for stretches up to this width and moments up to this order. The centre must be an end of the
    /// stretch, unless the density has gaps.
    virtual Accuracy accuracy(double width, int order) const = 0;

    /// The user's density is nowhere less than 1 - model_error() times the model, and so is its optimal cost.
    virtual double model_error() const { return 0; }

    /// The model is zero on these stretches inside [-1, 1].
    virtual std::vector<std::pair<double, double>> gaps() const { return {}; }

    virtual double value(double x) const = 0;

    /// Sets moments[k] to the integral of (x - centre)^k density(x) over [low, high].
    virtual void moments(double centre, double low, double high, std::span<double> moments) const = 0;
};

/// Finds the stretch that holds all but a ten-thousandth of the mass on either side.
std::pair<double, double> bulk_of(const Density& density);

}  // namespace pathwarp
