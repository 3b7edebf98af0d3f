// A start system's paths for the generic instance, in doubles alone. They reach every orbit, and cost far less than a
// solve that settles each path.
#pragma once

#include "family/scaled_family.hpp"
#include "jobs/track_paths.hpp"
#include "runtime/allowance.hpp"
#include "start/factored_system.hpp"

namespace pathwarp {

class StartSurvey {
public:
    /// The search must outlive the survey.
    StartSurvey(const RootSearch& search, const JobContext& context);

    // These look for a start system with fewer paths than the total degree.
    void consider_groups();
    /// The search for mixed cells may take so many operations.
    void consider_polytopes(double operations);

    /// This is the best that is known.
    StartSystem start_system() const { return start_; }
    double paths() const { return paths_; }
    /// Estimates the share of the total degree's paths that end at regular roots.
    double total_degree_yield() const;

    /// Tracks the paths, and returns their regular ends. It is called once at most.
    std::vector<Endpoint> track();
    bool is_tracked() const { return is_tracked_; }
    bool have_all_arrived() const { return is_tracked_ && open_.empty() && summary_.paths.diverged == 0; }
    std::size_t open_paths() const { return open_.size(); }
    /// Whether some path has been given up before it could show where it ends.
    bool has_lost_paths() const;
    /// So many of the open paths may end at singular roots or on curves.
    std::size_t bounded_paths() const;
    /// Whether some path has gone far out from a start system whose terms may have outweighed the target's small ones.
    bool may_hide_huge_roots() const;
    // Doubles cannot tell close regular roots from a singular one, nor huge ones from infinity. These look for such
    // roots in a higher precision, on a few open paths of every extent, with long steps on the bounded ones, or on all.
    std::vector<Endpoint> examine_sample();
    std::vector<Endpoint> examine_bounded(Allowance& allowance);
    std::vector<Endpoint> examine_all(Effort effort, Allowance& allowance);

    /// Whether no path has shown a singular root or a curve so far, and the system's numbers are short enough for
    /// steady growth to mean divergence.
    bool may_lack_other_solutions() const;
    /// If that is so, this follows the paths that have neither arrived nor grown steadily, and returns their arrivals.
    std::vector<Endpoint> settle_open_paths(Allowance& allowance);
    bool lacks_other_solutions() const { return may_lack_other_solutions() && open_.empty(); }
    const Summary& summary() const { return summary_; }

private:
    bool consider(StartSystem start, double paths);
    PathOptions seeking_regular_roots(Effort effort, Allowance* allowance) const;
    PathOptions lenient_double_doubles(Allowance* allowance) const;
    Outcome<std::vector<Endpoint>> track_in_doubles(const PathOptions& options) const;
    template <class IsChosen>
    std::vector<Endpoint> follow(IsChosen is_chosen, const PathOptions& options);
    std::vector<Endpoint> keep_open(Outcome<std::vector<Endpoint>> stage);

    const RootSearch& search_;
    JobContext context_;
    FactoredSystem system_;
    Caution caution_;
    VariableGroups groups_;
    StartSystem start_ = StartSystem::total_degree;
    double paths_;
    bool has_considered_groups_ = false;
    bool is_tracked_ = false;
    std::vector<Endpoint> open_;
    Summary summary_;
};

}  // namespace pathwarp
