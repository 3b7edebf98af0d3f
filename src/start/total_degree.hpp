// The start system gamma (x_i^d_i - 1), whose roots are products of roots of unity.
// A random complex gamma keeps the paths regular for s > 0, with probability one. For this gamma trick, see Bates,
// Hauenstein, Sommese and Wampler, "Numerically solving polynomial systems with Bertini", 2013.
#pragma once

#include "runtime/random.hpp"
#include "start/subsystem_continuation.hpp"

namespace pathwarp {

class TotalDegreeHomotopy : public SubsystemContinuation {
public:
    TotalDegreeHomotopy(const FactoredSystem& system, Random& random);

    PathLabel start(std::uint64_t path, Numbers point) const override;
    std::uint64_t describe_starts(PathStarts& starts) const override;

private:
    /// Digit i of a path's number picks among the roots of unity of all factors of equation i.
    PathStarts starts_;
};

}  // namespace pathwarp
