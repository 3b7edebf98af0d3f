// Sifts a chunk of paths in an engine that can, and else with the host's help.
#pragma once

#include "kernels/engine.hpp"
#include "track/compiled_homotopy.hpp"

namespace pathwarp {

struct FloatChoiceTuning {
    /// A stage with fewer paths than this would not fill the lanes of floats.
    static constexpr std::uint64_t kFewestPaths = 48;
    /// A stage with at least this many paths tries floats on the second number of them first. A smaller one takes
    /// them untried, since they waste at most half of its time.
    static constexpr std::uint64_t kPathsThatRepayTrial = 2048;
    static constexpr std::uint64_t kTrialPaths = 48;
};

/// The result means nothing if the job is cancelled meanwhile.
SiftedPaths sift(const SiftingTask& task, Engine& engine, const CompiledHomotopy& compiled);

Statistics statistics_of(const SiftedPaths& sifted, const CompiledHomotopy& compiled);

/// Estimates the share of the paths that floats bring to a proved root, from those of a trial on the CPU.
double float_yield(const SiftingTask& trial, const CompiledHomotopy& compiled, const std::atomic<bool>* cancel);

/// Whether that yield saves time on a processor that does so many operations in floats in the time of one in doubles.
bool do_floats_pay(double yield, int floats_per_double = 2);

}  // namespace pathwarp
