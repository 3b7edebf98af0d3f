// A quick proof that factoring would find nothing, which is so for nearly every equation.
#pragma once

#include "algebra/polynomial.hpp"

namespace pathwarp {

/// True only for a real polynomial that is irreducible over the rationals. False proves nothing.
bool is_surely_irreducible(const Polynomial& polynomial);

}  // namespace pathwarp
