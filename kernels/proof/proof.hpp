// What the Krawczyk test establishes about a point.
#pragma once

namespace pathwarp {

enum class Reality { undecided, real, not_real };

struct Proof {
    /// Exactly one root lies within `radius` of the point, and it is regular.
    bool holds = false;
    /// This is proved for a real system. A root of a complex system can only be proved not to be real.
    Reality reality = Reality::undecided;
    /// Whether a coordinate is so small that the radius hides some of its digits.
    bool has_blurred_coordinate = false;
    /// Bounds |root_i - x_i| / (1 + |x_i|) in every coordinate.
    double radius = 0;
    /// Skeel's condition number of the Jacobian.
    double condition = 0;
    double residual = 0;
};

}  // namespace pathwarp
