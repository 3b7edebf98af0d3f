// Solves the instances of a family, all in one batch, and those that come out short once more on their own.
#pragma once

#include "family/parameter_family.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

Outcome<std::vector<Instance>> sweep(const ParameterFamily& family, std::span<const ExactPoint> instances,
                                     const JobContext& context);

/// Gives each parameter a typical magnitude: the median of those that are not zero.
std::vector<double> typical_magnitudes(std::span<const ExactPoint> instances);

}  // namespace pathwarp
