// Turns a singular root, or one of too many equations, into a regular root of a square system.
// See Leykin, Verschelde and Zhao, "Newton's method with deflation for isolated singularities of polynomial systems",
// 2006.
#pragma once

#include <array>
#include <optional>

#include "algebra/polynomial.hpp"

namespace pathwarp {

/// Deflation is tried with each of these bounds on the pivots that count.
constexpr std::array kLeastPivots{1e-9, 1e-13, 1e-5};

/// The first unknowns are the given ones.
struct DeflatedRoot {
    std::vector<Polynomial> equations;
    Point point;
    /// Each step that has added multipliers has as many equations here, which are linear in them.
    std::vector<std::vector<Polynomial>> multiplier_equations;
};

/// Appends the multipliers to another point at which the ranks are the same.
Point with_multipliers(const DeflatedRoot& deflated, Point point);

/// All the equations vanish at the point, to about the precision of doubles. A pivot counts as zero below `least_pivot`
/// times the size of its row's terms. The ranks are guesses, so the caller must check what Newton's method converges
/// to. Gives nothing if the system would grow too large.
std::optional<DeflatedRoot> deflate(std::vector<Polynomial> equations, Point point, double least_pivot);

}  // namespace pathwarp
