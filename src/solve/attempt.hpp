// One start system's paths, as far as they have been followed, and the roots that they show.
#pragma once

#include "jobs/track_paths.hpp"
#include "roots/classifier.hpp"
#include "solve/root_search.hpp"
#include "solve/strategy.hpp"

namespace pathwarp {

class Attempt {
public:
    /// Tracks every path with the options' effort. The search, the system and the context must outlive the attempt.
    Attempt(const RootSearch& search, const FactoredSystem& system, PathOptions path_options, const JobContext& context,
            const FindEnds& find = find_ends);
    Attempt(const Attempt&) = delete;
    Attempt& operator=(const Attempt&) = delete;

    const Caution& caution() const { return path_options_.caution; }
    const Summary& summary() const { return summary_; }
    const PathCounts& counts() const { return summary_.paths; }
    /// Those that may still lead to a root come first.
    const std::vector<Endpoint>& open_paths() const { return open_; }
    std::size_t regular_ends() const;
    bool has_singular_end() const;
    /// Whether some path seems to diverge, and the coefficients are too long for its growth to show that.
    bool has_weak_divergence() const;
    /// Whether every path has ended at a regular root of its subsystem, and so none has been lost.
    bool have_all_arrived() const;

    struct Pursuit {
        Effort effort;
        bool is_counted = false;
        bool seeks_singular_ends = true;
        bool has_distinct_count = false;
    };
    /// Follows some of the open paths further. Those that stay open take their places, and their number is returned.
    std::size_t follow(std::size_t first, std::size_t count, const Pursuit& pursuit);

    /// Open paths count as neither diverged nor failed here.
    Outcome<std::vector<Root>> roots(Isolation isolation) const&;
    Outcome<std::vector<Root>> roots(Isolation isolation) &&;

private:
    std::vector<Endpoint> keep_settled(Outcome<std::vector<Endpoint>> stage);
    Outcome<std::vector<Root>> classified(std::vector<Endpoint> ends, Isolation isolation) const;

    const JobContext& context_;
    RootClassifier classifier_;
    PathOptions path_options_;
    std::vector<Endpoint> settled_;
    std::vector<Endpoint> open_;
    Summary summary_;
};

/// Whether an open path was heading for infinity when it was left.
bool was_growing(const Endpoint& open);

}  // namespace pathwarp
