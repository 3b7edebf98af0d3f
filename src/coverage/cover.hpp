// The global optimum, by the method that suits the problem.
#pragma once

#include "coverage/model.hpp"
#include "solve/run.hpp"

namespace pathwarp {

/// Takes the method and the gap from the run's options.
Coverage cover(const CoverageModel& model, Run& run);

/// Homotopy while the density is a polynomial and the job is short, unless the options ask for a method or for
/// something that only one of them has. Throws an InputError if they contradict each other or the density.
Method choose_method(const CoverageModel& model, const Options& options, bool needs_homotopy = false);

/// Every root of the reduced equations, and the best of those that are placements. Leaves out the cells.
Coverage cover_by_homotopy(const CoverageModel& model, Run& run);

/// Opens the checkpoint for a job of this name on the scaled problem.
void begin_coverage_job(std::string_view name, const CoverageModel& model, Run& run);

/// Fills in the boundaries and the masses.
void describe_cells(const CoverageModel& model, Coverage& coverage);

}  // namespace pathwarp
