#include "count/staircase.hpp"

#include <algorithm>
#include <bitset>

#include "algebra/limits.hpp"

namespace pathwarp {
namespace {

using VariableSet = std::bitset<limits::kVariables>;

/// Lowers `best` to the fewest variables, beside those `taken` and none of them `barred`, that meet every set.
void find_smallest_cover(const std::vector<VariableSet>& sets, VariableSet taken, VariableSet barred, std::size_t& best,
                         Budget& budget) {
    budget.spend(4 * PriceTuning::kDivisibility * static_cast<double>(sets.size()));
    std::optional<VariableSet> narrowest;
    // Sets that share no variable need one each.
    VariableSet packed;
    std::size_t needed = taken.count();
    for (const VariableSet& set : sets) {
        if ((set & taken).any()) continue;
        const VariableSet choices = set & ~barred;
        if (!narrowest || choices.count() < narrowest->count()) narrowest = choices;
        if ((choices & packed).any()) continue;
        packed |= choices;
        ++needed;
    }
    if (!narrowest) best = std::min(best, needed);
    for (std::size_t i = 0; narrowest && i < narrowest->size() && needed < best; ++i) {
        if (!narrowest->test(i)) continue;
        find_smallest_cover(sets, VariableSet(taken).set(i), barred, best, budget);
        barred.set(i);
    }
}

/// Visits each standard monomial that `admits`, once. That must hold for the divisors of any that it holds for.
template <class Admits>
std::vector<MonomialId> walk_staircase(const Basis& basis, Admits admits) {
    Ring& ring = basis.ring();
    if (basis.reducer_of(MonomialTable::kOne) != nullptr) return {};
    std::vector<MonomialId> found{MonomialTable::kOne};
    std::vector<int> last_variables{0};
    for (std::size_t k = 0; k < found.size(); ++k) {
        for (int i = last_variables[k]; i < ring.monomials.variables(); ++i) {
            ring.budget.spend(10 * PriceTuning::kMonomial + static_cast<double>(basis.leaders().size()));
            const MonomialId next = ring.monomials.product(found[k], MonomialTable::variable(i));
            if (!admits(next) || basis.reducer_of(next) != nullptr) continue;
            found.push_back(next);
            last_variables.push_back(i);
        }
    }
    return found;
}

}  // namespace

/// It is the size of the largest set of variables in which no leading monomial can be written.
int dimension_of(const Basis& basis) {
    if (basis.reducer_of(MonomialTable::kOne) != nullptr) return -1;
    const MonomialTable& monomials = basis.ring().monomials;
    std::vector<VariableSet> supports;
    for (const Basis::Leader& leader : basis.leaders()) {
        VariableSet& support = supports.emplace_back();
        for (int i = 0; i < monomials.variables(); ++i) support[i] = monomials.exponents(leader.lead)[i] > 0;
    }
    std::stable_sort(supports.begin(), supports.end(),
                     [](const auto& a, const auto& b) { return a.count() < b.count(); });
    std::size_t smallest = monomials.variables();
    find_smallest_cover(supports, {}, {}, smallest, basis.ring().budget);
    return monomials.variables() - static_cast<int>(smallest);
}

std::vector<MonomialId> standard_monomials(const Basis& basis, std::optional<MonomialId> greatest) {
    const MonomialTable& monomials = basis.ring().monomials;
    std::vector<MonomialId> found =
        walk_staircase(basis, [&](MonomialId next) { return !greatest || !monomials.is_less(*greatest, next); });
    std::sort(found.begin(), found.end(), [&](MonomialId a, MonomialId b) { return monomials.is_less(a, b); });
    return found;
}

/// The greatest has no standard multiple but itself. Its product with x_i is then a multiple of a leading monomial
/// with just that power of x_i, which bounds the search.
std::optional<MonomialId> greatest_corner(const Basis& basis) {
    MonomialTable& monomials = basis.ring().monomials;
    std::vector<Exponent> highest(monomials.variables());
    for (const Basis::Leader& leader : basis.leaders()) {
        for (std::size_t i = 0; i < highest.size(); ++i)
            highest[i] = std::max(highest[i], monomials.exponents(leader.lead)[i]);
    }
    const auto may_divide_corner = [&](MonomialId monomial) {
        const std::span<const Exponent> exponents = monomials.exponents(monomial);
        return std::equal(exponents.begin(), exponents.end(), highest.begin(), std::less());
    };
    if (!may_divide_corner(MonomialTable::kOne)) return std::nullopt;
    std::optional<MonomialId> greatest;
    for (const MonomialId monomial : walk_staircase(basis, may_divide_corner)) {
        bool is_corner = !greatest || monomials.is_less(*greatest, monomial);
        for (int i = 0; i < monomials.variables() && is_corner; ++i)
            is_corner = basis.reducer_of(monomials.product(monomial, MonomialTable::variable(i))) != nullptr;
        if (is_corner) greatest = monomial;
    }
    return greatest;
}

}  // namespace pathwarp
