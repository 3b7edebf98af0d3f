// The paper's full list of candidates: every isolated complex solution of the unreduced equations, with neither,
// either or both of the end vehicles pinned to the interval's ends.
#pragma once

#include "coverage/model.hpp"
#include "jobs/job_context.hpp"
#include "jobs/outcome.hpp"
#include "pathwarp/solve.hpp"

namespace pathwarp {

enum class Pinned { neither, first, last, both };

struct PlacementCandidate {
    /// Its point has every vehicle's position. Multiplicity and proof refer to the equations of its case.
    Solution solution;
    Pinned pinned = Pinned::neither;
};

struct AllCandidates {
    Coverage coverage;
    /// A solution of several cases is listed under the first.
    std::vector<PlacementCandidate> candidates;
};

Outcome<AllCandidates> find_all_candidates(const CoverageModel& model, const JobContext& context);

}  // namespace pathwarp
