// Turns a singular root, or one of too many equations, into a regular root of a square system.
// See Leykin, Verschelde and Zhao, "Newton's method with deflation for isolated singularities of polynomial systems",
// 2006. Their step adds the equations' first derivatives along a direction of the kernel, and doubles the unknowns. A
// step here adds as many orders along one curve as it takes to raise the rank, so contact of order m needs only m times
// the unknowns.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "algebra/expression.hpp"

namespace pathwarp {

/// Deflation is tried with each of these bounds on the pivots that count.
constexpr std::array kLeastPivots{1e-9, 1e-13, 1e-5};

class Deflation {
public:
    /// All the equations vanish at the point, to about the precision of doubles. A pivot counts as zero below
    /// `least_pivot` times the size of its terms. The ranks are guesses, so the caller must check what Newton's method
    /// converges to. Gives nothing if the system would grow too large.
    static std::optional<Deflation> at(const Point& point, const std::vector<Expression>& equations,
                                       double least_pivot);

    /// The first unknowns are the given ones. The given equations that it keeps are the same nodes.
    const std::vector<Expression>& equations() const { return equations_; }

    /// Appends the further unknowns to the root, or to another at which the ranks are the same. Gives nothing if they
    /// are not finite.
    std::optional<Point> extended(Point point) const;

private:
    class Builder;
    struct Steps;

    std::vector<Expression> equations_;
    std::shared_ptr<const Steps> steps_;
};

}  // namespace pathwarp
