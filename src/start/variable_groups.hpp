// Partitions of the variables, and their multihomogeneous Bezout numbers.
#pragma once

#include "algebra/system.hpp"

namespace pathwarp {

/// Counts the ways to give each group as many equations as it has variables, weighted by their degrees in it.
/// It expands by rows, as in Wampler, "Bezout number calculations for multi-homogeneous polynomial systems", 1992.
class GroupAssignments {
public:
    /// Throws an InputError if the groups are so many that the count is out of reach.
    GroupAssignments(const std::vector<const Polynomial*>& equations, VariableGroups groups);

    static bool is_in_reach(const VariableGroups& groups);

    struct Choice {
        int group;
        /// This picks a root of unity, and is below the equation's degree in the group.
        int root;
    };

    const VariableGroups& groups() const { return groups_; }
    int degree(std::size_t equation, std::size_t group) const { return degrees_[equation][group]; }
    const mpz_class& count() const { return ways_.back(); }
    /// Gives the choice of each equation in the assignment with this number.
    std::vector<Choice> operator[](std::uint64_t index) const;

private:
    VariableGroups groups_;
    std::vector<std::vector<int>> degrees_;
    std::vector<std::size_t> strides_;
    /// ways_[k] counts the assignments of the last equations, where the digits of k are the room left in each group.
    std::vector<mpz_class> ways_;
};

/// A partition with a low Bezout number, by local search. It need not be the best.
VariableGroups find_groups(const std::vector<const Polynomial*>& equations);

/// The same by joining groups of like variables, which suits many unknowns in a few vectors.
VariableGroups find_groups_by_joining(const std::vector<const Polynomial*>& equations);

}  // namespace pathwarp
