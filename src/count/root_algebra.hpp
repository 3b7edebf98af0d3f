// The part of the quotient ring that belongs to the isolated roots. Its dimension is their number with multiplicity,
// and multiplying by a linear form has the form's values at them as its eigenvalues.
#pragma once

#include "count/basis.hpp"
#include "count/echelon.hpp"

namespace pathwarp {

/// Elements are rows of coordinates, and a matrix acts on them from the right.
struct RootAlgebra {
    bool operator==(const RootAlgebra& other) const = default;
    std::size_t size() const { return multiplication.size(); }

    /// This multiplies by the linear form.
    ResidueMatrix multiplication;
    /// The first is an element that is not zero at any root, and its products with each unknown follow.
    ResidueMatrix unit_multiples;
};

ModularPolynomial linear_form(const Residues& coefficients);

/// `form` has a coefficient for each unknown, none of them zero. The basis has solutions of this dimension.
RootAlgebra algebra_of_isolated_roots(const Basis& basis, int dimension, const Residues& form);

}  // namespace pathwarp
