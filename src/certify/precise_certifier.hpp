// Refines and proves one root at a time in Arb, where hardware precision is not enough.
#pragma once

#include "kernels/proof/proof.hpp"
#include "slp/program.hpp"

namespace pathwarp {

/// The program is that of a system which does not depend on s, and must outlive the certifier.
class PreciseCertifier {
public:
    PreciseCertifier(const Program& target, ExactPoint parameters);

    /// Runs Newton's method with at least `bits` of precision, and on success moves `point` to its limit.
    /// A root of a complex system counts as real when its imaginary parts vanish to twice that precision.
    Proof prove(ExactPoint& point, bool system_is_real, int bits) const;

    /// The precision with which a proof has a radius of at most 2^-accurate_bits.
    static int precision_for(int accurate_bits);

    /// False if there is provably no root within the relative distance 2^-bits of the point.
    bool may_vanish_near(const ExactPoint& point, int bits) const;

    /// Gives the largest |F_i| / max(1, (|F'| |x|)_i), which measures each equation against the size of its terms.
    double residual(const ExactPoint& point) const;

private:
    const Program& target_;
    ExactPoint parameters_;
};

}  // namespace pathwarp
