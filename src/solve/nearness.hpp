// Guesses at how near a system is to a degenerate one, in bits. Near one, its regular roots can be too close together
// or too large for doubles.
#pragma once

#include <span>

#include "algebra/system.hpp"
#include "endgame/tuning.hpp"

namespace pathwarp {

/// Doubles are trusted up to this nearness. A larger value gives fewer results a second look.
constexpr int kNearnessOfDoubles = 10;

/// The most bits that a coefficient has, or that lie between two of one equation.
int coefficient_height(std::span<const Formula> equations);

/// The most bits that lie between two coefficients of one equation, if its variables are scaled by 2 to these powers.
int coefficient_span(std::span<const Formula> equations, std::span<const int> exponents = {});

/// The most bits by which one unknown is larger or smaller than 1 at a good share of the roots. This shows sizes that
/// build up over several equations, each of which looks harmless.
int coordinate_span(std::span<const Point> roots, int accurate_bits = EvidenceTuning::kFewestSingularBits);

}  // namespace pathwarp
