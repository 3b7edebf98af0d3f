// A scaled density on [-1, 1] in double precision, whatever its kind.
#pragma once

#include <memory>
#include <span>

#include "algebra/polynomial.hpp"

namespace pathwarp {

class Density {
public:
    /// Bounds on errors. The moments about an end of a stretch are those of a density that is off by `relative` of
    /// itself plus `absolute`. Rounding the description itself changes a cost by the share `of_model`.
    struct Accuracy {
        double relative = 0;
        double absolute = 0;
        double of_model = 0;
    };

    virtual ~Density() = default;

    /// For stretches up to this width.
    virtual Accuracy accuracy(double width) const = 0;

    /// The stretches inside [-1, 1] on which it is exactly zero.
    virtual std::vector<std::pair<double, double>> gaps() const { return {}; }

    virtual double value(double x) const = 0;

    /// moments[k] is the integral of (x - centre)^k density(x) over [low, high].
    virtual void moments(double centre, double low, double high, std::span<double> moments) const = 0;
};

/// The stretch that holds all but a ten-thousandth of the mass on either side.
std::pair<double, double> bulk_of(const Density& density);

/// Computes in as much precision as the cancellation among the coefficients calls for, or if `is_precise`, in more.
std::unique_ptr<Density> make_density(const Polynomial& polynomial, bool is_precise = false);

}  // namespace pathwarp
