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

private:
    struct Digit {
        int factor;
        std::complex<double> root;
    };

    /// Digit i of a path's number picks from digits_[i], which has every root of unity of each factor of equation i.
    std::vector<std::vector<Digit>> digits_;
};

}  // namespace pathwarp
