#include "count/critical_pairs.hpp"

#include <algorithm>

namespace pathwarp {
namespace {

/// The degree of the least common multiple, which then need not be added to the table.
int lcm_degree(const MonomialTable& monomials, MonomialId a, MonomialId b) {
    const std::span<const Exponent> first = monomials.exponents(a);
    const std::span<const Exponent> second = monomials.exponents(b);
    int degree = 0;
    for (std::size_t i = 0; i < first.size(); ++i) degree += std::max(first[i], second[i]);
    return degree;
}

/// Whether lcm(a, lead) divides lcm(b, lead).
bool lcm_divides(const MonomialTable& monomials, MonomialId a, MonomialId b, MonomialId lead) {
    if ((monomials.mask(a) & ~(monomials.mask(b) | monomials.mask(lead))) != 0) return false;
    const std::span<const Exponent> divisor = monomials.exponents(a);
    for (std::size_t i = 0; i < divisor.size(); ++i) {
        if (divisor[i] > std::max(monomials.exponents(b)[i], monomials.exponents(lead)[i])) return false;
    }
    return true;
}

}  // namespace

void CriticalPairs::update(const Basis& basis, MonomialId lead) {
    MonomialTable& monomials = basis.ring().monomials;
    // An old pair follows from its members' pairs with the new element, if both of those have smaller multiples.
    std::erase_if(pairs_, [&](const CriticalPair& pair) {
        const auto is_smaller = [&](std::uint32_t member) {
            return lcm_degree(monomials, basis[member].lead(), lead) < monomials.degree(pair.lcm);
        };
        return monomials.divides(lead, pair.lcm) && is_smaller(pair.first) && is_smaller(pair.second);
    });

    struct Partner {
        int degree;
        bool shares_variable;
        Basis::Leader leader;
    };
    std::vector<Partner> partners;
    partners.reserve(basis.leaders().size());
    for (const Basis::Leader& leader : basis.leaders()) {
        const int degree = lcm_degree(monomials, leader.lead, lead);
        partners.push_back({degree, degree < monomials.degree(leader.lead) + monomials.degree(lead), leader});
    }
    // Only minimal multiples are kept, each once. A coprime pair reduces to zero, so it comes first among its equals.
    std::sort(partners.begin(), partners.end(), [](const Partner& a, const Partner& b) {
        return std::tie(a.degree, a.shares_variable, b.leader.index) <
               std::tie(b.degree, b.shares_variable, a.leader.index);
    });
    std::vector<MonomialId> minimal;
    for (const Partner& partner : partners) {
        const auto divides = [&](MonomialId kept) { return lcm_divides(monomials, kept, partner.leader.lead, lead); };
        if (std::any_of(minimal.begin(), minimal.end(), divides)) continue;
        minimal.push_back(partner.leader.lead);
        if (!partner.shares_variable) continue;
        pairs_.push_back(
            {monomials.lcm(partner.leader.lead, lead), partner.leader.index, static_cast<std::uint32_t>(basis.size())});
    }
    constexpr std::size_t kTestsPerPartner = 40;
    basis.ring().budget.spend(PriceTuning::kDivisibility *
                              static_cast<double>(pairs_.size() + kTestsPerPartner * partners.size()));
}

std::optional<int> CriticalPairs::least_degree(const MonomialTable& monomials) const {
    std::optional<int> least;
    for (const CriticalPair& pair : pairs_) {
        if (!least || monomials.degree(pair.lcm) < *least) least = monomials.degree(pair.lcm);
    }
    return least;
}

std::vector<CriticalPair> CriticalPairs::take_degree(int degree, const MonomialTable& monomials) {
    const auto is_taken = [&](const CriticalPair& pair) { return monomials.degree(pair.lcm) == degree; };
    std::vector<CriticalPair> taken;
    std::copy_if(pairs_.begin(), pairs_.end(), std::back_inserter(taken), is_taken);
    std::erase_if(pairs_, is_taken);
    return taken;
}

}  // namespace pathwarp
