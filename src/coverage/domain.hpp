// The stretch of the line that a coverage problem is posed on, and how it is scaled to [-1, 1].
#pragma once

#include <array>
#include <optional>
#include <string>

#include "chain/pieces.hpp"

namespace pathwarp {

struct Interval {
    Rational low;
    Rational high;
};

/// An end that is missing is infinite.
struct Domain {
    bool is_finite() const { return low && high; }

    std::optional<Rational> low;
    std::optional<Rational> high;
};

/// An irrational end is rounded inwards, which can only lower a bound.
struct GivenDomain {
    Domain rounded;
    /// This has so many bits that even a strong pole at an end keeps its mass.
    Domain precise;
};

/// Reads ends such as "-1/3", "4*pi" and "inf". Throws an InputError, as do the next two.
GivenDomain parse_domain(const std::string& low, const std::string& high);
/// A text that is not empty takes the place of its end. `exact` gives the number that a finite double means.
GivenDomain domain_of(const std::array<double, 2>& ends, const std::array<std::string, 2>& texts,
                      Rational (*exact)(double));
void check_interval(const Interval& interval);

/// Position u of the scaled problem is centre + half_width u, and its cost c is fixed_cost + cost_unit c.
struct Scaling {
    double position(const Rational& scaled) const { return nearest_double(centre + half_width * scaled); }
    double cost(const Rational& scaled) const { return nearest_double(fixed_cost + cost_unit * scaled); }
    Rational scaled_position(const Rational& position) const { return (position - centre) / half_width; }

    Rational centre;
    Rational half_width;
    Rational cost_unit;
    Rational fixed_cost;
    Rational mass_unit;
    /// The fixed cost is proportional to the mass, which unless the density is a polynomial may be too high by this
    /// share.
    double fixed_cost_error = 0;
};

/// A density that is no polynomial, divided by `unit`.
struct ScaledDensity {
    PieceSource pieces;
    Rational unit;
};

}  // namespace pathwarp
