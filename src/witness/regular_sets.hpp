// Sorts witness points by the systems that make them regular. The slice's offsets vanish from every derivative, so a
// deflation of one witness point serves its whole component, and any parallel slice.
#pragma once

#include "witness/witness_search.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

/// Each set is a union of components of one multiplicity.
std::vector<WitnessSet> make_regular_sets(SlicedSystem& system, WitnessPoints found, const Context& context);

}  // namespace pathwarp
