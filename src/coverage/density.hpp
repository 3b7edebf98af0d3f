// A scaled density on [-1, 1] in double precision, whatever its kind.
#pragma once

#include <memory>
#include <span>

#include "algebra/polynomial.hpp"

namespace pathwarp {

class Density {
public:
    virtual ~Density() = default;

    virtual double value(double x) const = 0;

    /// moments[k] is the integral of (x - centre)^k density(x) over [low, high].
    virtual void moments(double centre, double low, double high, std::span<double> moments) const = 0;
};

/// Computes in as much precision as the cancellation among the coefficients calls for.
std::unique_ptr<Density> make_density(const Polynomial& polynomial);

}  // namespace pathwarp
