// The library's way into a System, and the steps that the batch interfaces share.
#pragma once

#include "algebra/system.hpp"
#include "coverage/density_family.hpp"
#include "family/sweep.hpp"
#include "pathwarp/system.hpp"

namespace pathwarp {

struct SystemAccess {
    /// Throws an InputError if the system has no equation or no unknown.
    static PolynomialSystem polynomials(const System& system);
};

/// Which exact number a double stands for.
enum class DoubleMeaning { shortest_decimal, binary };

// These solve a generic instance. They throw an InputError if the options name a checkpoint, since a file serves one
// job and a batch solver many.

/// Throws an InputError if the system has no parameters, or the magnitudes do not fit them.
ParameterFamily make_family(const System& system, const std::vector<double>& typical, const Options& options);
DensityFamily make_family(const CoverageFamily& family, const Options& options);

// These solve instances, and first the generic one again if that was cancelled.

Sweep solve_instances(const ParameterFamily& family, std::span<const std::complex<double>> values, WantedRoots wanted,
                      const Options& options, DoubleMeaning meaning = DoubleMeaning::shortest_decimal);
Placements solve_instances(const DensityFamily& family, std::span<const double> coefficients, const Options& options);

}  // namespace pathwarp
