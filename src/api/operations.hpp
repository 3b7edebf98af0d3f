// What the command can ask for. These take exact numbers and a Platform, and the public functions are built on them.
#pragma once

#include <variant>

#include "algebra/system.hpp"
#include "coverage/candidates.hpp"
#include "coverage/lloyd.hpp"
#include "coverage/tabulated.hpp"
#include "jobs/platform.hpp"
#include "pathwarp/batch.hpp"
#include "solve/root_counts.hpp"

namespace pathwarp {

struct ThreadShare {
    /// The options ask for this many threads in this process, within the machine's cores.
    int wanted;
    /// The process is allowed to run on so few cores that it gets this many.
    int granted;
};

ThreadShare thread_share(const Options& options, const Platform& platform);

/// The system must have no parameters of its own.
Solutions solve(const PolynomialSystem& system, const Options& options, const Platform& platform);
/// Does the same, but keeps the coordinates that stand for reciprocals.
Solutions solve_with_reciprocals(const PolynomialSystem& system, const Options& options, const Platform& platform);

/// Solves the generic instance and then all the given ones, as one job with one checkpoint.
Sweep solve_table(const PolynomialSystem& system, const std::vector<ExactPoint>& instances, const Options& options,
                  const Platform& platform);

RootCounts bound_roots(const PolynomialSystem& system, int threads);

/// A coverage problem whose numbers are still text, so that they can be read exactly.
struct WrittenProblem {
    std::variant<std::string, TableDensity, SampleRows> density;
    /// It has two ends, or none for the density's own range.
    std::vector<std::string> interval;
    int vehicles = 1;
    std::string cost;
    bool is_ring = false;
    std::vector<std::string> fixed = {};
};

/// Throws an InputError that names what is inadmissible.
CoverageModel read_problem(WrittenProblem problem, int threads);

/// What is wanted beside the optimum.
struct CoverageExtras {
    bool lists_all_candidates = false;
};

struct CoverageStudy {
    Coverage coverage;
    std::vector<PlacementCandidate> candidates;
};

/// The method that study_coverage will take. Throws an InputError if the options contradict each other.
Method method_for(const CoverageModel& model, const CoverageExtras& extras, const Options& options);

CoverageStudy study_coverage(const CoverageModel& model, const CoverageExtras& extras, const Options& options,
                             const Platform& platform);

/// Each position is the text of a constant.
Descent descend_from(const CoverageModel& model, const std::vector<std::string>& start);

}  // namespace pathwarp
