// A coverage problem, checked and scaled exactly so that the interval is [-1, 1].
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "algebra/polynomial.hpp"
#include "chain/density.hpp"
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
    Rational mass_unit;
    /// The fixed cost is proportional to the mass, which for a table or a mixture may be too high by this share.
    double fixed_cost_error = 0;
};

struct Interval {
    Rational low;
    Rational high;
};

/// An end that is missing is infinite.
struct Domain {
    std::optional<Rational> low;
    std::optional<Rational> high;
};

/// A density that is no polynomial, divided by `unit`.
struct ScaledDensity {
    std::shared_ptr<const Density> shape;
    Rational unit;
};

struct CoverageModel {
    bool is_polynomial() const { return shape == nullptr; }
    std::shared_ptr<const Density> rounded_density() const;

    /// One of these two is set.
    Polynomial density;
    std::shared_ptr<const Density> shape;
    /// The loss is f(y^2) / 2 for the offset y from the vehicle, without its constant.
    Polynomial loss;
    int vehicles = 1;
    Scaling scaling;
    /// The domain is as the user gave it. Unless the density is a polynomial, only the part with mass is scaled to [-1,
    /// 1].
    Domain domain;
};

struct Segment;

/// Reads ends such as "-1/3" exactly, and "-inf" and "inf".
Domain parse_domain(const std::string& low, const std::string& high);

// These throw an InputError that names what is inadmissible.

/// The density is a polynomial or a mixture.
CoverageModel make_model(const std::string& density, const Domain& domain, int vehicles, const std::string& cost);
/// The domain is by default that of the table.
CoverageModel make_model(const std::vector<Segment>& density, const std::optional<Domain>& domain, int vehicles,
                         const std::string& cost);
CoverageModel make_model(const CoverageProblem& problem);

/// Puts a density, in the problem's own units, into the model of the density 1.
CoverageModel with_density(CoverageModel uniform, const Polynomial& density);

}  // namespace pathwarp
