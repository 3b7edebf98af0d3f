// Turns a formula into polynomial pieces, each with a proved bound on its error.
//
// What adds less than a rounding error to the cost is left out: the far tails, and the last sliver at a pole. That can
// only lower the chain's bound, so the bound is a proof even where the size of what is left out is only an estimate.
#pragma once

#include <atomic>
#include <optional>

#include "chain/pieces.hpp"
#include "formula/term.hpp"

namespace pathwarp {

struct FitRequest {
    TermPointer density;
    /// An end that is missing is infinite.
    std::optional<Rational> low;
    std::optional<Rational> high;
    /// These are the lowest and the highest power of the distance in the cost.
    int lowest_power = 2;
    int highest_power = 2;
    int vehicles = 1;
    int bits = kRoundedPieceBits;
};

/// A part of a density is of no use, so a fit that is cancelled throws this.
struct FitCancelled {};

struct FittedDensity {
    /// They ascend, and are in the formula's own units.
    std::vector<DensityPiece> pieces;
    /// Whether the pieces reach far enough for second moments, which may be infinite where the cost is not.
    bool has_variance = true;
};

/// Throws an InputError that names the cause if the density is negative, undefined or zero, if its mass or cost is
/// infinite, or if it is too intricate.
FittedDensity fit_density(const FitRequest& request, const std::atomic<bool>* cancel = nullptr);

}  // namespace pathwarp
