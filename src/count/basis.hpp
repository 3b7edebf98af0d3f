// The polynomials that a Groebner basis has gained so far.
#pragma once

#include "count/ring.hpp"

namespace pathwarp {

/// The elements are monic. One retires when a later one's leading monomial divides its own, and keeps its index.
class Basis {
public:
    /// The ring must outlive the basis.
    explicit Basis(Ring& ring) : ring_(&ring) {}

    Ring& ring() const { return *ring_; }
    std::size_t size() const { return elements_.size(); }
    const ModularPolynomial& operator[](std::size_t index) const { return elements_[index]; }

    struct Leader {
        std::uint64_t mask;
        MonomialId lead;
        std::uint32_t index;
    };
    /// The elements that have not retired. Their leading monomials are the minimal generators of the initial ideal.
    const std::vector<Leader>& leaders() const { return leaders_; }

    /// No leading monomial of the basis may divide that of the element.
    void add(ModularPolynomial element) {
        const MonomialTable& monomials = ring_->monomials;
        const MonomialId lead = element.lead();
        std::erase_if(leaders_, [&](const Leader& older) { return monomials.divides(lead, older.lead); });
        leaders_.push_back({monomials.mask(lead), lead, static_cast<std::uint32_t>(size())});
        elements_.push_back(std::move(element));
    }

    /// Gives an element whose leading monomial divides the monomial, or null if that is a standard monomial.
    const ModularPolynomial* reducer_of(MonomialId monomial) const {
        const std::uint64_t absent = ~ring_->monomials.mask(monomial);
        // Later elements are reduced further, so they bring fewer monomials with them.
        for (auto leader = leaders_.rbegin(); leader != leaders_.rend(); ++leader) {
            if ((leader->mask & absent) == 0 && ring_->monomials.divides(leader->lead, monomial))
                return &elements_[leader->index];
        }
        return nullptr;
    }

private:
    Ring* ring_;
    std::vector<ModularPolynomial> elements_;
    std::vector<Leader> leaders_;
};

}  // namespace pathwarp
