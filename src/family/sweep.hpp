// Solves the instances of a family in blocks, and those that stay short one at a time.
#pragma once

#include "family/parameter_family.hpp"
#include "pathwarp/batch.hpp"

namespace pathwarp {

enum class WantedRoots {
    isolated,  ///< singular ones too, if a start system can find them
    regular,   ///< singular ones only if the instance then has no more roots than the generic one has regular ones
};

Outcome<std::vector<Instance>> sweep(const ParameterFamily& family, std::span<const ExactPoint> instances,
                                     WantedRoots wanted, const JobContext& context);

/// Gives each parameter a typical magnitude: the median of those that are not zero.
std::vector<double> typical_magnitudes(std::span<const ExactPoint> instances);

}  // namespace pathwarp
