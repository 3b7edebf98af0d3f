// The pairs of basis elements whose S-polynomials still have to be reduced, less those that Buchberger's two criteria
// show to reduce to zero.
#pragma once

#include "count/basis.hpp"

namespace pathwarp {

struct CriticalPair {
    /// This is the least common multiple of the two leading monomials.
    MonomialId lcm;
    std::uint32_t first;
    std::uint32_t second;
};

class CriticalPairs {
public:
    /// Takes in the pairs of an element that is about to be added to the basis.
    void update(const Basis& basis, MonomialId lead);

    /// Gives nothing if no pair is left.
    std::optional<int> least_degree(const MonomialTable& monomials) const;
    std::vector<CriticalPair> take_degree(int degree, const MonomialTable& monomials);

private:
    std::vector<CriticalPair> pairs_;
};

}  // namespace pathwarp
