// Families in which many paths do not reach a regular root: they diverge, or end at a multiple root or on a curve.
#pragma once

#include "bench/families.hpp"

namespace pathwarp::bench {

/// Singular has confirmed their numbers of roots. The first two are quick.
std::vector<Family> deficient_families();

}  // namespace pathwarp::bench
