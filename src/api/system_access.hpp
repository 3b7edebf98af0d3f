// The library's way into a System, and the checks that the batch interfaces share.
#pragma once

#include "algebra/system.hpp"
#include "family/parameter_family.hpp"
#include "pathwarp/system.hpp"

namespace pathwarp {

struct SystemAccess {
    /// Throws an InputError if the system has no equation or no unknown.
    static PolynomialSystem polynomials(const System& system);
};

/// Throws an InputError if the system has no parameters, or the magnitudes do not fit them.
ParameterFamily make_family(const System& system, const std::vector<double>& typical, Run& run);

/// Throws an InputError if they name one, since a file serves one job and a batch solver many.
const Options& without_checkpoint(const Options& options);

/// Throws an InputError unless the values are finite and make whole instances.
std::vector<ExactPoint> split_instances(std::span<const std::complex<double>> values, std::size_t width);

}  // namespace pathwarp
