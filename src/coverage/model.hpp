// A coverage problem, checked and scaled exactly so that the interval is [-1, 1].
#pragma once

#include <string>

#include "algebra/polynomial.hpp"
#include "pathwarp/coverage.hpp"

namespace pathwarp {

/// Position u of the scaled problem is centre + half_width u, and its cost c is fixed_cost + cost_unit c.
struct Scaling {
    double position(const Rational& scaled) const { return nearest_double(centre + half_width * scaled); }
    double cost(const Rational& scaled) const { return nearest_double(fixed_cost + cost_unit * scaled); }
    Rational scaled_position(const Rational& position) const { return (position - centre) / half_width; }

    Rational centre;
    Rational half_width;
    Rational cost_unit;
    Rational fixed_cost;
};

struct CoverageModel {
    Polynomial density;
    /// f(y^2) / 2 for the offset y from the vehicle, without its constant.
    Polynomial loss;
    int vehicles = 1;
    Scaling scaling;
};

struct Interval {
    Rational low;
    Rational high;
};

/// Reads ends such as "-1/3" exactly.
Interval parse_interval(const std::string& low, const std::string& high);

/// Throws an InputError that names what is inadmissible.
CoverageModel make_model(const std::string& density, const Interval& interval, int vehicles, const std::string& cost);
CoverageModel make_model(const CoverageProblem& problem);

/// Puts a density, in the problem's own units, into the model of the density 1.
CoverageModel with_density(CoverageModel uniform, const Polynomial& density);

}  // namespace pathwarp
