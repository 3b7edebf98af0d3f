// Refines a well-conditioned root without a proof, several times as fast as PreciseCertifier does. The Jacobian is
// factored once, in doubles, and only the equations' values have more bits.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "slp/program.hpp"

namespace pathwarp {

/// The program must not be sparse, nor depend on s.
Eigen::MatrixXcd jacobian_in_doubles(const Program& program, const ExactPoint& parameters, const ExactPoint& point);

class ChordRefiner {
public:
    /// The program is that of a system which does not depend on s, and must outlive the refiner.
    explicit ChordRefiner(const Program& target) : target_(target), value_code_(target.value_code()) {}

    /// Gives a point whose last correction was below 2^-bits (1 + |x_i|), with 0 for each part that is smaller than
    /// that. Gives nothing unless the steps shrink quickly from the first, and the bits are at most about 900.
    std::optional<ExactPoint> refine(const ExactPoint& start, const ExactPoint& parameters, int bits) const;

private:
    template <class Real>
    std::optional<ExactPoint> refine_in(const ExactPoint& start, const ExactPoint& parameters, int bits) const;

    const Program& target_;
    std::vector<Instruction> value_code_;
};

}  // namespace pathwarp
