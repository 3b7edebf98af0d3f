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

/// A pivot counts as zero below `least_pivot` times the size of its terms, at a point that is right to so many bits.
struct RankRule {
    int bits;
    double least_pivot;
};

/// Deflation is tried with each of these. The last needs MPFR, and sees the pivots that long coefficients bring.
constexpr std::array<RankRule, 4> kRankRules{{{52, 1e-9}, {52, 1e-13}, {52, 1e-5}, {880, 0x1p-500}}};

class Deflation {
public:
    /// All the equations vanish at the point. The ranks are guesses, so the caller must check what Newton's method
    /// converges to. Gives nothing if the system would grow too large.
    static std::optional<Deflation> at(const ExactPoint& point, const std::vector<Expression>& equations,
                                       RankRule rule);

    /// The first unknowns are the given ones. The given equations that it keeps are the same nodes.
    const std::vector<Expression>& equations() const { return equations_; }

    /// Appends the further unknowns to the root, or to another at which the ranks are the same. Gives nothing if they
    /// are not finite.
    std::optional<ExactPoint> extended(ExactPoint point) const;

private:
    template <class Real>
    class Builder;
    struct Steps;

    std::vector<Expression> equations_;
    std::shared_ptr<const Steps> steps_;
};

}  // namespace pathwarp
