// A Groebner basis by the F4 algorithm, which reduces all S-polynomials of the least degree in one matrix.
// See Faugère, "A new efficient algorithm for computing Gröbner bases (F4)", 1999.
#pragma once

#include "count/trace.hpp"

namespace pathwarp {

/// The leaders of the result are a minimal basis, in the graded reverse lexicographic order. A trace must have been
/// given the generators.
Basis groebner_basis(Ring& ring, std::span<const ModularPolynomial> generators, Trace* trace = nullptr);

}  // namespace pathwarp
