// Densities that are weighted sums of normal(mean, sd), laplace(mean, scale) and exponential(rate).
#pragma once

#include "coverage/mixture_density.hpp"
#include "coverage/model.hpp"

namespace pathwarp {

struct Component {
    Shape shape;
    Rational location;
    Rational scale;
    Rational weight;
};

/// Whether the text names one of the shapes.
bool is_mixture(const std::string& text);

/// Throws an InputError.
std::vector<Component> parse_mixture(const std::string& text);

/// The part of the domain outside of which the density adds less than a rounding error to the optimal cost.
/// Throws an InputError if the domain has no mass.
Interval effective_support(const std::vector<Component>& components, const Domain& domain, int vehicles,
                           int cost_degree);

/// The interval must be an effective support.
ScaledDensity scale_mixture(const std::vector<Component>& components, const Interval& interval);

}  // namespace pathwarp
