// The question that find_roots answers.
#pragma once

#include <functional>
#include <optional>

#include "algebra/system.hpp"
#include "solve/strategy.hpp"

namespace pathwarp {

class ConstantField;
class ExactCount;

/// The true form of equations whose coefficients have been rounded.
struct IrrationalEquations {
    std::vector<Polynomial> equations;
    /// Gives the field of their constants, which only a count needs.
    std::function<const ConstantField&()> field;
};

struct RootSearch {
    /// They are as many as the unknowns, which are scaled. None may be zero.
    std::vector<Formula> equations = {};
    /// These are their factors, if the caller knows more than factoring over the rationals would find.
    std::optional<FactoredSystem> factors = {};
    /// If not empty, the equations are random combinations of these, and only roots of these count.
    std::vector<Polynomial> originals = {};
    /// A multihomogeneous start takes these groups of variables, or searches for some if there are none.
    VariableGroups groups = {};
    /// Caps the height that sets the Caution, where the equations' own would overstate it.
    std::optional<int> height = {};
    /// Without this, and unless the job is to verify its result, the count only confirms the roots. If they fall short
    /// of it, the paths that seemed to diverge are believed.
    bool needs_huge_roots = true;
    /// If it is set, it limits the rescues and the exact count, and what it cannot pay for stays in doubt.
    Allowance* allowance = nullptr;
    /// These are as in PathOptions. Singular roots are always kept. Roots that are not all kept cannot be counted.
    bool keeps_only_ascending = false;
    std::function<bool(const Endpoint&)> needs_exact = {};
    /// If this is set, it is what is counted.
    std::optional<IrrationalEquations> irrational = {};
    bool may_count = true;
    bool has_reciprocals = false;
    /// This gives the ends of the first attempt.
    FindEnds first_ends = find_ends;
    /// With this, a count that is not hopeless gets the generous budget however the paths have ended.
    bool counts_generously = false;
    /// If this is set, it has counted the roots already.
    std::shared_ptr<ExactCount> count = nullptr;
};

}  // namespace pathwarp
