// Solves a family at random complex values, by a start system or by monodromy.
#pragma once

#include <map>

#include "family/line_tracker.hpp"

namespace pathwarp {

/// Paths from its regular roots lead to every regular root of any instance, whatever else it has.
/// Morgan and Sommese, "Coefficient-parameter polynomial continuation", 1989.
struct GenericInstance {
    /// Whether it was too costly to look at its other solutions.
    bool has_unseen_solutions() const { return !is_all_regular && !is_solved_in_full && !needs_fresh_solves; }
    void set_roots(std::span<const Endpoint> ends);

    ExactPoint values;
    /// These are the regular roots, in the scaled unknowns.
    std::vector<Point> roots = {};
    /// These are the roots whose proofs needed more than doubles, by their places. Rounded, two may be one point.
    std::map<std::size_t, ExactPoint> exact_roots = {};
    /// Counts all isolated roots with their multiplicities if a start system has found them, and else the regular ones.
    int root_count = 0;
    StartSystem start_system = StartSystem::total_degree;
    Completeness completeness = Completeness::numerical;
    /// Whether it is known to have no solution but its regular roots.
    bool is_all_regular = false;
    bool is_known_to_have_curve = false;
    /// Whether it may have singular roots, which a start system can find for each instance.
    bool needs_fresh_solves = false;
    /// Whether a start system has few enough paths to be tried on an instance.
    bool allows_fresh_solve = false;
    /// Whether a full solve has settled every path of a start system.
    bool is_solved_in_full = false;
    /// Whether a start system has so few paths that it is the quickest way to finish a short instance.
    bool prefers_fresh_solve = false;
    /// This is set if regular roots are, or may well be, missing.
    std::optional<Doubt> doubt = {};
};

/// Whether monodromy may be chosen, which cannot show that there are no other solutions.
enum class GenericSearch { may_use_monodromy, by_start_system };

/// The family must be square. The summary has no doubts, since they show in the instance.
Outcome<GenericInstance> solve_generic_instance(LineTracker& tracker, ExactPoint values, const JobContext& context);

/// Does the same if a full solve is plainly the best way, and else gives nothing.
std::optional<Outcome<GenericInstance>> solve_plain_generic_instance(LineTracker& tracker, ExactPoint values,
                                                                     GenericSearch how, const JobContext& context);

}  // namespace pathwarp
