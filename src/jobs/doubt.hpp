// The reasons why a result may be incomplete. They stay values until api/report.cpp puts them into words.
#pragma once

#include <cstddef>
#include <cstdint>
#include <variant>

#include "kernels/path_state.hpp"

namespace pathwarp {

struct Doubt {
    /// These paths have no settled end.
    struct FailedPaths {
        PathEnd reason;
        std::uint64_t count;
    };
    /// More paths end at a singular root than its multiplicity allows.
    struct ExcessPaths {};
    /// A numerical rank at a singular point has no clear gap, so the point may or may not be isolated.
    struct UnclearRank {};
    /// Paths seem to diverge, but the coefficients are long, and neither a count nor the Newton polytopes bear that
    /// out.
    struct WeakDivergence {};
    /// The roots, taken with their multiplicities, do not match the exact count.
    struct CountNotReached {
        std::uint64_t found;
        std::uint64_t counted;
    };
    /// An instance of a family has used up its allowance.
    struct OverBudget {};
    /// The generic instance has fewer regular roots than it is known to need, so any instance may lack some.
    struct GenericRootsMissing {
        std::uint64_t found;
        std::uint64_t needed;
    };
    /// Monodromy has nothing to begin with.
    struct NoFirstRoot {};
    /// A coordinate of a root does not fit a double.
    struct RootOutOfRange {};
    /// The result depends on whether the irrational constants satisfy a relation, and that is not known.
    struct UnknownRelation {};
    /// A root could not be refined to the digits that were asked for.
    struct FewerDigits {};
    /// Some witness points fail the trace test.
    struct UnconfirmedGroup {};
    /// A group passes it, but paths have jumped, and it is too large for a search for parts that pass.
    struct JoinedGroups {};
    /// Some multiple witness points have no system of which they are regular roots.
    struct NoDeflation {};
    /// A loop has led to a witness point that no start system's path had.
    struct MissedWitnessPoints {};
    /// The components do not have the dimension that the count or the paths have shown.
    struct DimensionNotReached {};
    /// A point may lie on a component at a witness point that is missing, or whose path was lost.
    struct UnknownMembership {};
    /// No root is a placement.
    struct NoCriticalPoint {};
    /// The cheapest critical point is a saddle or a maximum.
    struct BestIsNoMinimum {};
    /// Lloyd descent ended below the supposed optimum.
    struct CheaperDescent {};
    /// The chain and the homotopy do not agree on the least cost.
    struct MethodsDisagree {
        double by_homotopy;
        double by_chain;
    };
    /// The chain stopped at the relative gap `proved`, for lack of memory or else of precision.
    struct GapNotProved {
        double proved;
        double wanted;
        bool lacks_memory;
    };

    /// Which part of a batch or of a decomposition the doubt concerns.
    enum class Scope { job, instance, density, dimension, point };

    template <class Cause>
    bool is() const {
        return std::holds_alternative<Cause>(cause);
    }

    std::variant<FailedPaths, ExcessPaths, UnclearRank, WeakDivergence, CountNotReached, OverBudget,
                 GenericRootsMissing, NoFirstRoot, RootOutOfRange, UnknownRelation, FewerDigits, UnconfirmedGroup,
                 JoinedGroups, NoDeflation, MissedWitnessPoints, DimensionNotReached, UnknownMembership,
                 NoCriticalPoint, BestIsNoMinimum, CheaperDescent, MethodsDisagree, GapNotProved>
        cause;
    Scope scope = Scope::job;
    /// This is the dimension, or numbers the instance, the density or the point from 0.
    std::size_t index = 0;
};

}  // namespace pathwarp
