// Describes the isolated roots by polynomials in one variable, the value of a linear form. They come from the sequences
// that a random functional takes on the powers of the form.
// See Bostan, Salvy and Schost, "Fast algorithms for zero-dimensional polynomial systems using duality", 2003.
#pragma once

#include "count/root_algebra.hpp"

namespace pathwarp {

/// The roots of one multiplicity. At each the form has a value t with f(t) = 0, and unknown j is g_j(t) / f'(t).
template <class Number>
struct Eliminant {
    std::size_t degree() const { return polynomials.front().size(); }

    int multiplicity;
    /// The first is f without its leading term, and the g_j follow. Each has degree() coefficients, the constant first.
    std::vector<std::vector<Number>> polynomials;
    Number leading = 1;
};

/// A form tells the roots apart if it has as much of both as a random form has.
struct SpectrumSize {
    bool operator==(const SpectrumSize& other) const = default;

    std::size_t distinct_values = 0;
    std::size_t minimal_degree = 0;
};

SpectrumSize measure_spectrum(const RootAlgebra& algebra, Ring& ring);

/// The multiplicities ascend. The algebra's form must tell the roots apart.
std::vector<Eliminant<Residue>> eliminants_of(const RootAlgebra& algebra, Ring& ring);

}  // namespace pathwarp
