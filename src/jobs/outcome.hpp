// What a stage returns. Its caller merges that into its own summary, or drops it.
#pragma once

#include <optional>
#include <vector>

#include "jobs/doubt.hpp"
#include "track/statistics.hpp"

namespace pathwarp {

template <class Value>
struct Outcome;

/// Cancellation is not recorded here, because the context shows it to everyone who looks after the stage has returned.
struct Summary {
    Summary& operator+=(const Summary& later);

    /// Adds a stage's summary to this one, and hands on its value.
    template <class Value>
    Value merge(Outcome<Value> outcome) {
        *this += outcome.summary;
        return std::move(outcome.value);
    }

    /// Marks every doubt as one about this part of a batch.
    void limit_doubts_to(Doubt::Scope scope, std::size_t index);

    PathCounts paths = {};
    /// Of the diverged paths, doubles could not settle this many.
    std::uint64_t rescued_diverged = 0;
    std::uint64_t resumed_paths = 0;
    bool has_used_device = false;
    /// This is the last one that was used in place of the total degree.
    std::optional<StartSystem> start_system = {};
    /// This is the weakest among the searches for roots, if there has been one.
    std::optional<Completeness> completeness = {};
    /// This is the dimension of the solutions in the last search, if it is known.
    std::optional<int> dimension = {};
    std::vector<Doubt> doubts = {};
    Statistics statistics = {};
};

template <class Value>
struct Outcome {
    Value value;
    Summary summary = {};
};

}  // namespace pathwarp
