// A homotopy together with the points at which its paths start.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/sifting.hpp"
#include "slp/homotopy.hpp"

namespace pathwarp {

struct PathLabel {
    /// Paths of one instance have the same parameters.
    std::uint64_t instance = 0;
    /// This numbers the system at s = 0. Paths with the same target must have distinct regular ends.
    std::uint64_t target = 0;
};

/// Start points are computed from the path's index. Every method may be called from several threads at once.
class Continuation {
public:
    using Numbers = std::span<std::complex<double>>;

    explicit Continuation(int size) : homotopy(size) {}
    virtual ~Continuation() = default;

    virtual PathLabel start(std::uint64_t path, Numbers point) const = 0;
    /// Gives the table, digits and factors from which an engine can make every start by itself, and the number of
    /// instances; or else 0.
    virtual std::uint64_t describe_starts(PathStarts& /*starts*/) const { return 0; }
    /// Gives a start that is known to more bits than doubles have, or else nothing.
    virtual ExactPoint exact_start(std::uint64_t /*path*/) const { return {}; }
    /// Writes the instance's parameters into `values`, which are zero on entry.
    virtual void parameters(std::uint64_t /*instance*/, Numbers /*values*/) const {}
    /// Gives the parameters as they were before rounding, or nothing if the doubles are exact.
    virtual ExactPoint exact_parameters(std::uint64_t /*instance*/) const { return {}; }
    /// Whether the system at s = 0 has real coefficients.
    virtual bool is_real(std::uint64_t /*instance*/) const { return false; }

    Homotopy homotopy;
    std::uint64_t path_count = 0;
};

/// Throws an InputError if that many paths are more than the limit.
std::uint64_t checked_path_count(const mpz_class& count);

}  // namespace pathwarp
