// The root algebra of a system with finitely many solutions, for many primes, from the trace of one.
#pragma once

#include "count/modular_image.hpp"
#include "count/trace.hpp"

namespace pathwarp {

class TracedAlgebra {
public:
    /// The system must outlive this, and the field must be one in which it has an image of dimension 0.
    TracedAlgebra(const ExactSystem& system, Residues form, const PrimeField& field, const Random& random,
                  Budget& budget);

    /// Takes RowBlock::kRows fields, and gives nothing for one that is unlucky.
    std::vector<std::optional<RootAlgebra>> in_fields(std::span<const PrimeField> fields) const;

private:
    Ring ring_;
    Trace trace_;
    Residues form_;
    /// The equations' coefficients, in the order in which the trace was given them.
    std::vector<const Gaussian*> coefficients_;
    /// The rows of the multiplication come first, and then the unit's multiples.
    std::vector<Trace::Row> results_;
    std::size_t size_ = 0;
};

}  // namespace pathwarp
