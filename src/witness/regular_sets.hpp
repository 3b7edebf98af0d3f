// Sorts witness points by the systems that make them regular. The slice's offsets vanish from every derivative, so a
// deflation of one witness point serves its whole component, and any parallel slice.
#pragma once

#include "witness/witness_search.hpp"
#include "witness/witness_set.hpp"

namespace pathwarp {

/// Each set is a union of components of one multiplicity.
std::vector<WitnessSet> make_regular_sets(SlicedSystem& system, WitnessPoints found, const Context& context);

/// Keeps only those factors in a component's homotopy that vanish on it, so that its paths need not mind the components
/// of the others. A deflated homotopy has no others.
void drop_other_factors(SlicedSystem& system, WitnessSet& component, Random& random);

}  // namespace pathwarp
